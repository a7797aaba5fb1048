#include "solvers/krylov.hpp"

#include <Eigen/Core>
#include <cmath>
#include <utility>

namespace fjsway {
namespace {

// A chunk of a vector.
template <class T>
auto part(T* vector, Node begin, Node end) {
  using Plain = Eigen::Array<std::remove_const_t<T>, Eigen::Dynamic, 1>;
  using Array = std::conditional_t<std::is_const_v<T>, const Plain, Plain>;
  return Eigen::Map<Array>(vector + begin, end - begin);
}

template <class T>
struct Iteration {
  Context& context;
  const Krylov::Request& request;
  const T* coupling;
  T *e, *r;  // the solution and its residual
  int products = 0;
  bool crawled = false;

  // Calls body(of) on each chunk, where of(vector) is that chunk of the vector.
  template <class Body>
  Totals pass(Body body) {
    return over_chunks(context, request.rows, [&](Node begin, Node end) {
      return body([=](auto* vector) { return part(vector, begin, end); });
    });
  }

  // y = (I − diag(coupling) A) x. `then` reads each chunk of y while it is still in the cache.
  template <class Body>
  Totals multiply(const T* x, T* y, Body then) {
    ++products < Krylov::kLongSolve ? context.poll() : context.keep_time();
    return over_chunks(context, request.rows, [&](Node begin, Node end) {
      const auto of = [=](auto* vector) { return part(vector, begin, end); };
      request.rows.multiply(begin, end, x, y);
      of(y) = of(x) - of(coupling) * of(y);
      return then(of);
    });
  }

  // Moves e along a direction. Returns what `product` makes of the new r, and the largest of r.
  template <class Product>
  Totals advance(T step, const T* direction, const T* image, Product product) {
    return pass([&](auto of) {
      of(e) += step * of(direction);
      of(r) -= step * of(image);
      return Totals{product(of), 0, of(r).abs().maxCoeff()};
    });
  }

  bool reached(const Totals& left) const {
    return left.largest <= request.reduction && std::isfinite(left.first);
  }

  // The operator is self-adjoint under the weights balance / coupling. Uncoupled rows have no
  // residual.
  bool conjugate_gradients(T* p, T* q, T* weight) {
    const auto energy_of = [&](auto of) { return (of(weight) * of(r).square()).sum(); };
    double energy = pass([&](auto of) {
                      of(weight) = of(coupling).max(T(1e-30)).inverse();
                      if (!request.balance->empty()) {
                        of(weight) *= of(request.balance->data()).template cast<T>();
                      }
                      of(p) = of(r);
                      return Totals{energy_of(of)};
                    }).first;
    // Gives z ≈ M⁻¹ r, and returns the energy under that.
    const auto preconditioned = [&](T* z) {
      if constexpr (std::is_same_v<T, double>) request.precondition(r, z);
      return pass([&](auto of) { return Totals{(of(weight) * of(r) * of(z)).sum()}; }).first;
    };
    if (request.precondition) energy = preconditioned(p);
    const T* heading = request.precondition ? q : r;
    for (double least = 1; products < request.max_products;) {
      const double curvature =
          multiply(p, q, [&](auto of) { return Totals{(of(weight) * of(p) * of(q)).sum()}; }).first;
      if (!(curvature > 0)) return false;
      const Totals left = advance(static_cast<T>(energy / curvature), p, q, [&](auto of) {
        return request.precondition ? of(r).sum() : energy_of(of);  // either carries a NaN
      });
      if (reached(left)) return true;
      least = std::min(least, left.largest);
      crawled = request.impatient && products >= tuning.crawl &&
                least > std::pow(0.1, products / tuning.crawl);
      if (crawled) return false;
      const double next = request.precondition ? preconditioned(q) : left.first;
      const auto keep = static_cast<T>(next / std::exchange(energy, next));
      pass([&](auto of) {
        of(p) = of(heading) + keep * of(p);
        return Totals{};
      });
    }
    return false;
  }

  bool bicgstab(T* p, T* v, T* t, T* shadow) {
    // The usual shadow, r itself, breaks down at once when r is sparse.
    over_rows(context, request.rows, [shadow, residual = r](Node u) {
      const T noise = static_cast<T>(static_cast<Node>(u * 2654435761U >> 16) + 1) / (1 << 22);
      shadow[u] = residual[u] + std::copysign(noise, residual[u]);
    });
    const auto rho_of = [&](auto of) { return (of(shadow) * of(r)).sum(); };
    double rho = pass([&](auto of) {
                   of(p) = of(r);
                   return Totals{rho_of(of)};
                 }).first;
    while (products < request.max_products) {
      const Totals along =
          multiply(p, v, [&](auto of) { return Totals{(of(shadow) * of(v)).sum()}; });
      const auto step = static_cast<T>(rho / along.first);
      if (!std::isfinite(step)) return false;
      if (reached(advance(step, p, v, rho_of))) return true;

      const Totals image = multiply(
          r, t, [&](auto of) { return Totals{(of(r) * of(t)).sum(), of(t).square().sum()}; });
      const auto omega = static_cast<T>(image.first / image.second);
      if (!std::isfinite(omega)) return false;
      const Totals left = advance(omega, r, t, rho_of);
      if (reached(left)) return true;

      const auto keep = static_cast<T>(left.first / rho * step / omega);
      if (!std::isfinite(keep)) return false;
      rho = left.first;
      pass([&](auto of) {
        of(p) = of(r) + keep * (of(p) - omega * of(v));
        return Totals{};
      });
    }
    return false;
  }
};

template <class T>
Krylov::Outcome solve_in(std::array<Buffer<T>, 7>& work, Context& context,
                         const Krylov::Request& request, const Vector& r, Vector& e) {
  fit(context, request.rows, {&work[0], &work[1], &work[2], &work[3], &work[4], &work[5]});
  if (!request.balance) work[6].resize(r.size());
  T* coupling = work[0].data();
  Iteration<T> iteration{context, request, coupling, work[1].data(), work[2].data()};
  const double size =
      iteration.pass([&](auto of) { return Totals{0, 0, of(r.data()).abs().maxCoeff()}; }).largest;
  if (!(size > 1e-300)) {
    e.assign(r.size(), 0);
    return {size == 0, 0};
  }
  // Scaled to 1, so that inner products neither overflow nor vanish. Adding and taking away a
  // little drops entries far below the precision, which would become slow subnormal numbers.
  iteration.pass([&](auto of) {
    of(coupling) = of(request.coupling.data()).template cast<T>();
    of(iteration.r) = (of(r.data()) * (1 / size) + 1e-3 - 1e-3).template cast<T>();
    of(iteration.e) = 0;
    return Totals{};
  });
  T *a = work[3].data(), *b = work[4].data(), *c = work[5].data();
  const bool reached = request.balance ? iteration.conjugate_gradients(a, b, c)
                                       : iteration.bicgstab(a, b, c, work[6].data());
  e.resize(r.size());
  iteration.pass([&](auto of) {
    of(e.data()) = of(iteration.e).template cast<double>() * size;
    return Totals{};
  });
  return {reached, iteration.products, iteration.crawled};
}

}  // namespace

Krylov::Outcome Krylov::solve(Context& context, const Request& request, const Vector& r,
                              Vector& e) {
  return request.single_precision ? solve_in(singles_, context, request, r, e)
                                  : solve_in(doubles_, context, request, r, e);
}

}  // namespace fjsway
