#include "direct/equilibria.hpp"

#include <atomic>
#include <cmath>
#include <optional>

#include "direct/anderson.hpp"
#include "solvers/proof.hpp"

namespace fjsway::direct {
namespace {

// Sweeps with their work space, for one column or a block.
class Iteration {
 public:
  Iteration(const Matrix& matrix, const Schedule& schedule, int lanes)
      : f(std::int64_t{schedule.size()} * lanes),
        x((f.size() + kSides - 1) / kSides * kSides),
        matrix_(matrix),
        schedule_(schedule),
        lanes_(lanes),
        anderson_(x.size(), lanes) {
    std::fill(x.begin() + f.size(), x.end(), 0);
  }

  // Improves x until no residual is larger than `goal`, but for rounding.
  bool converge(Context& context, double goal) {
    const double brisk = tuning.brisk_sweep;
    const int trend = tuning.trend_sweeps;
    bool accelerated = schedule_.has_long_rows();
    if (accelerated) anderson_.restart(x.data());
    std::vector<double> residuals(static_cast<std::size_t>(tuning.direct_sweeps));
    for (int k = 0; k < std::ssize(residuals); ++k) {
      context.poll();
      const double residual = schedule_.residual_factor() *
                              sweep(context, matrix_, schedule_, lanes_, f.data(), x.data());
      if (residual <= goal) return true;
      if (!(residual < 1e15)) return false;
      residuals[k] = k > 0 ? std::min(residual, residuals[k - 1]) : residual;
      if (k >= trend + trend / 2) {
        const double rate = std::log(residuals[k] / residuals[k - trend]) / trend;
        if (rate * (tuning.direct_sweeps - k) > std::log(goal / residuals[k])) return false;
      }
      if (accelerated) {
        anderson_.extrapolate(x.data());
      } else if (k > 2 && residual > brisk * brisk * brisk * residuals[k - 3]) {
        accelerated = true;
        anderson_.restart(x.data());
      }
    }
    return false;
  }

  RawBuffer<double> f, x;

 private:
  const Matrix& matrix_;
  const Schedule& schedule_;
  const int lanes_;
  Anderson anderson_;
};

// Infinite if a closed group has no resistance.
double amplification(Context& context, const Request& request, const Schedule& schedule) {
  const double enough = std::min(tuning.plain_wait, request.tolerance / (2 * schedule.rounding));
  std::optional<Iteration> walk;
  return longest_walk(1 / schedule.least_slack, enough, [&](double residual) {
    walk.emplace(request.matrix, schedule, 1);
    const std::span h(walk->x.data(), schedule.size());
    for (Node i = 0; i < schedule.size(); ++i)
      walk->f[i] = schedule.omega(schedule.slack[i]), h[i] = 1;
    const bool found = walk->converge(context, 0.9 * residual) &&
                       *std::max_element(h.begin(), h.end()) * schedule.rounding < 0.1 * residual;
    return found ? h : h.first(0);
  });
}

// Solves the columns from `first` on, as many as there are lanes, each scaled to a size of 1.
template <int kLanes>
bool solve_block(Context& context, const Request& request, const Schedule& schedule,
                 std::size_t first, double goal, Iteration& iteration, double* opinions) {
  const std::size_t n = schedule.size(), stride = request.columns;
  const std::size_t used = std::min<std::size_t>(kLanes, stride - first);
  const double* innate = request.innate + first;
  double *x = iteration.x.data(), *f = iteration.f.data();
  double scale[kLanes], inverse[kLanes];
  std::fill_n(scale, kLanes, 1e-150);
  bool sound = true;
  for (std::size_t u = 0; u < n; ++u) {
    for (std::size_t k = 0; k < kLanes; ++k) {
      const double size = std::abs(x[u * kLanes + k] = k < used ? innate[u * stride + k] : 0);
      sound &= size <= kMaxOpinion;
      scale[k] = larger(scale[k], size);
    }
  }
  if (!sound) return false;
  // By a power of two, so that an opinion that nothing moves comes back exactly.
  double least = 1;
  for (std::size_t k = 0; k < used; ++k) {
    int exponent = 0;
    const double fraction = std::frexp(scale[k], &exponent);
    if (fraction == 0.5) --exponent;
    least = std::min(least, std::ldexp(scale[k], -exponent));
    scale[k] = std::ldexp(1, exponent);
  }
  for (std::size_t k = 0; k < kLanes; ++k) inverse[k] = 1 / scale[k];
  for (std::size_t u = 0; u < n; ++u) {
    const std::size_t i = schedule.place[u];
    const double slack = schedule.omega(schedule.slack[i]) * schedule.slack[i];
    for (std::size_t k = 0; k < kLanes; ++k) {
      f[i * kLanes + k] = slack * (x[u * kLanes + k] *= inverse[k]);
    }
  }
  for (std::size_t u = 0; request.start != request.innate && u < n; ++u) {
    for (std::size_t k = 0; k < used; ++k)
      x[u * kLanes + k] = request.start[u * stride + first + k] * inverse[k];
  }
  if (!iteration.converge(context, least * goal)) return false;
  for (std::size_t u = 0; u < n; ++u) {
    for (std::size_t k = 0; k < used; ++k) {
      opinions[u * stride + first + k] = x[u * kLanes + k] * scale[k];
    }
  }
  return true;
}

// A dense matrix that is mostly zeros is quicker to sweep by its entries.
struct Compressed {
  RawBuffer<Node> start, column;
  RawBuffer<double> weight;

  Matrix of(Context& context, const Matrix& matrix) {
    const auto* dense = std::get_if<Dense>(&matrix);
    if (!dense) return matrix;
    const std::int64_t n = dense->size;
    double sampled = 0, filled = 0;
    for (Node u = 0; u < n; u += 31, ++sampled)  // some rows are enough to tell
      filled += static_cast<double>(n - std::count(dense->row(u), dense->row(u) + n, 0.0));
    const bool full = filled > tuning.dense_share * n * sampled;
    note(full ? Path::dense : Path::compressed);
    start.resize(n + 1);
    if (full || count_nonzero(context, *dense, start.data()) > std::numeric_limits<Node>::max())
      return matrix;
    column.resize(start[n]), weight.resize(start[n]);
    if (!compress(context, *dense, start.data(), column.data(), weight.data())) return matrix;
    return Csr<Node>{dense->size, start[n], start.data(), column.data(), weight.data()};
  }
};

}  // namespace

bool equilibria(Context& context, const Request& given, double* opinions) {
  Compressed compressed;
  Request request = given;
  request.matrix = compressed.of(context, given.matrix);
  Schedule schedule;
  if (!schedule.assign(context, request.matrix, request.self_weight, request.resistance)) {
    return false;
  }
  const double goal =
      request.tolerance / amplification(context, request, schedule) - schedule.rounding;
  if (!(goal > schedule.rounding / 4)) return false;

  const int lanes = request.columns < tuning.block_columns ? 1 : kSides;
  note(lanes == 1 ? Path::direct_column : Path::direct_block);
  note(schedule.has_long_rows() ? Path::long_rows : Path::over_relaxed);
  const std::size_t blocks = (request.columns + lanes - 1) / lanes;
  std::vector<std::optional<Iteration>> iterations(context.threads());
  std::atomic<bool> solved{true};
  const auto solve = [&](std::size_t block, int worker) {
    if (!solved) return;
    auto& iteration = iterations[worker];
    if (!iteration) iteration.emplace(request.matrix, schedule, lanes);
    const auto solver = lanes == 1 ? solve_block<1> : solve_block<kSides>;
    if (!solver(context, request, schedule, block * lanes, goal, *iteration, opinions)) {
      solved = false;
    }
  };
  context.parallel(blocks, solve);
  if (solved) note(Path::direct);
  return solved;
}

}  // namespace fjsway::direct
