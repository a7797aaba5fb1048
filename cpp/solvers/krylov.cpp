#include "solvers/krylov.hpp"

#include <cmath>

namespace fjsway {
namespace {

template <class T>
struct Iteration {
  Context& context;
  const Rows& rows;
  const T* coupling;
  double goal;  // for the largest residual entry
  int max_products;
  int products = 0;

  template <class Pass>
  Totals pass(Pass body) {
    return over_chunks(context, rows, body);
  }

  // y = (I − diag(coupling) A) x. `then` reads each chunk of y while it is still in the cache.
  template <class Pass>
  Totals multiply(const T* x, T* y, Pass then) {
    context.poll();
    ++products;
    return pass([&](Node begin, Node end) {
      for (Node u = begin; u < end; ++u) y[u] = x[u] - coupling[u] * rows.dot(u, x);
      return then(begin, end);
    });
  }

  // The operator is self-adjoint under the weights 1 / coupling. Uncoupled rows have no residual.
  bool conjugate_gradients(T* e, T* r, T* p, T* q, T* weight) {
    double energy = pass([&](Node begin, Node end) {
                      T sum = 0;
                      for (Node u = begin; u < end; ++u) {
                        weight[u] = coupling[u] > 0 ? 1 / coupling[u] : 0;
                        p[u] = r[u];
                        sum += weight[u] * r[u] * r[u];
                      }
                      return Totals{sum};
                    }).first;
    while (products < max_products) {
      const double curvature = multiply(p, q, [&](Node begin, Node end) {
                                 T sum = 0;
#pragma omp simd reduction(+ : sum)
                                 for (Node u = begin; u < end; ++u) sum += weight[u] * p[u] * q[u];
                                 return Totals{sum};
                               }).first;
      if (!(curvature > 0)) return false;
      const auto step = static_cast<T>(energy / curvature);
      const Totals left = pass([&](Node begin, Node end) {
        T sum = 0, largest = 0;
#pragma omp simd reduction(+ : sum) reduction(max : largest)
        for (Node u = begin; u < end; ++u) {
          e[u] += step * p[u];
          r[u] -= step * q[u];
          sum += weight[u] * r[u] * r[u];
          largest = std::max(largest, std::abs(r[u]));
        }
        return Totals{sum, 0, largest};
      });
      if (left.largest <= goal) return true;
      const auto keep = static_cast<T>(left.first / energy);
      energy = left.first;
      pass([&](Node begin, Node end) {
        for (Node u = begin; u < end; ++u) p[u] = r[u] + keep * p[u];
        return Totals{};
      });
    }
    return false;
  }

  // e += step · direction and r −= step · image. Returns shadow · r and the largest of r.
  Totals advance(T* e, T* r, T step, const T* direction, const T* image, const T* shadow) {
    return pass([&](Node begin, Node end) {
      T sum = 0, largest = 0;
#pragma omp simd reduction(+ : sum) reduction(max : largest)
      for (Node u = begin; u < end; ++u) {
        e[u] += step * direction[u];
        r[u] -= step * image[u];
        sum += shadow[u] * r[u];
        largest = std::max(largest, std::abs(r[u]));
      }
      return Totals{sum, 0, largest};
    });
  }

  // Returns other · y and y · y.
  Totals multiply_and_project(const T* x, T* y, const T* other) {
    return multiply(x, y, [&](Node begin, Node end) {
      T cross = 0, square = 0;
#pragma omp simd reduction(+ : cross, square)
      for (Node u = begin; u < end; ++u) {
        cross += other[u] * y[u];
        square += y[u] * y[u];
      }
      return Totals{cross, square};
    });
  }

  bool bicgstab(T* e, T* r, T* p, T* v, T* t, T* shadow) {
    double rho = pass([&](Node begin, Node end) {
                   T sum = 0;
                   for (Node u = begin; u < end; ++u) {
                     // The usual shadow, r itself, breaks down at once when r is sparse.
                     const auto noise = static_cast<T>((u * 2654435761U >> 16) + 1) / 65536;
                     shadow[u] = r[u] + std::copysign(noise / 64, r[u]);
                     p[u] = r[u];
                     sum += shadow[u] * r[u];
                   }
                   return Totals{sum};
                 }).first;
    while (products < max_products) {
      const auto step = static_cast<T>(rho / multiply_and_project(p, v, shadow).first);
      if (!std::isfinite(step)) return false;
      if (advance(e, r, step, p, v, shadow).largest <= goal) return true;
      const Totals image = multiply_and_project(r, t, r);
      const auto omega = static_cast<T>(image.first / image.second);
      if (!std::isfinite(omega)) return false;
      const Totals left = advance(e, r, omega, r, t, shadow);
      if (left.largest <= goal) return true;
      const auto keep = static_cast<T>(left.first / rho * step / omega);
      if (!std::isfinite(keep)) return false;
      rho = left.first;
      pass([&](Node begin, Node end) {
        for (Node u = begin; u < end; ++u) p[u] = r[u] + keep * (p[u] - omega * v[u]);
        return Totals{};
      });
    }
    return false;
  }
};

}  // namespace

Krylov::Outcome Krylov::solve(Context& context, const Rows& rows, bool symmetric,
                              const Vector& coupling, const Vector& r, double reduction,
                              int max_products, Vector& e) {
  const Node n = rows.size();
  for (Vector& vector : work_) vector.resize(n);
  auto& [residual, a, b, c, d] = work_;
  Iteration<double> iteration{context, rows, coupling.data(), reduction, max_products};

  // Scaled to 1, so that inner products neither overflow nor vanish.
  double size = 0;
  for (const double value : r) size = std::max(size, std::abs(value));
  e.assign(n, 0);
  if (size == 0) return {true, 0};
  for (Node u = 0; u < n; ++u) residual[u] = r[u] / size;

  const bool reached =
      symmetric
          ? iteration.conjugate_gradients(e.data(), residual.data(), a.data(), b.data(), c.data())
          : iteration.bicgstab(e.data(), residual.data(), a.data(), b.data(), c.data(), d.data());
  for (double& value : e) value *= size;
  return {reached, iteration.products};
}

}  // namespace fjsway
