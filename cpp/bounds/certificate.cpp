#include "bounds/certificate.hpp"

namespace fjsway {
namespace {

// In tolerances: all the bonus that a walk collects, and the most by which the proof may lie above
// the policy. The rest of kCeilingError is for the rounding of coefficients and of a consensus.
constexpr double kWholeBonus = 8, kMostLift = 18;
static_assert(kMostLift < kCeilingError);
constexpr int kMaxRounds = 200;

}  // namespace

Certificate::Certificate(const Task& task, const Vector& innate, double tolerance,
                         std::function<bool(Node)> free)
    : task_(task), innate_(innate), tolerance_(tolerance), free_(std::move(free)) {}

// The vector is kept as opinions plus a lift, because rounding their sum would cost more than the
// bonus wherever walks are long.
bool Certificate::prove(Context& context, System& system, const Vector& opinions, Vector& policy) {
  const Graph& graph = task_.graph;
  const Rows& out = graph.out();
  const double top = *std::max_element(innate_.begin(), innate_.end());
  // No opinion can pass the top, so whoever can hold it need not try listening.
  const auto at_top = [&](Node u) { return innate_[u] == top && task_.intervention.most(u) == 1; };
  const double most_lift = kMostLift * tolerance_;
  Vector trial = policy, lift(graph.size(), most_lift), rhs(graph.size()), pulls(graph.size());
  over_rows(context, out, [&](Node u) {
    const Wide pull = graph.pull(out, u, opinions.data());
    pulls[u] = graph.scale(u) * (pull.value() + pull.error());
    if (free_(u) && at_top(u)) trial[u] = 1;
  });
  // No less than α·s + (1 − α)·Wx − x at the opinions.
  const auto gain = [&](Node u, double alpha) {
    const double own = alpha * (innate_[u] - opinions[u]), others = (1 - alpha) * pulls[u];
    return own + others + 4 * kEpsilon * (std::abs(own) + std::abs(others));
  };

  // Counts the rows that rise at opinions plus lift, and then those whose other end in `trial`
  // gains more than `enough`, which they take. No lift is larger than `size`.
  const auto examine = [&](double size, double enough) {
    return over_chunks(context, out, [&](Node begin, Node end) {
      double rising = 0, switched = 0;
      for (Node u = begin; u < end; ++u) {
        const double own = lift[u], present = trial[u];
        const double pull = graph.scale(u) * out.sum(u, [&](Node v) { return lift[v] - own; });
        // As a share of the row's diagonal.
        const auto lifted_gain = [&](double alpha) {
          const double found = (gain(u, alpha) + ((1 - alpha) * pull - alpha * own)) /
                                   (alpha + (1 - alpha) * graph.others_share(u)) +
                               graph.rounding(u) * size;
          rising += !(found <= 0);
          return found;
        };
        lifted_gain(present);
        if (!free_(u) || at_top(u)) continue;
        for (const double alpha : {task_.intervention.least(u), task_.intervention.most(u)}) {
          if (alpha != present && lifted_gain(alpha) > enough) trial[u] = alpha, ++switched;
        }
      }
      return Totals{rising, switched};
    });
  };

  // Where everyone must keep some resistance, one lift for all mostly does.
  if (examine(most_lift, kInfinity).first == 0) return true;
  while (rounds_++ < kMaxRounds) {
    context.keep_time();
    system.set_resistance(context, trial);
    const double walk = system.amplification(context);
    bonus_ = std::min(bonus_, kWholeBonus * tolerance_ / walk);
    const Vector& pivot = system.coefficients().pivot;
    over_rows(context, out, [&](Node u) { rhs[u] = gain(u, trial[u]) + bonus_ * pivot[u]; });
    lift.assign(graph.size(), 0);
    system.solve(context, rhs, walk * bonus_ / 4, lift);
    const auto [lowest, highest] = std::minmax_element(lift.begin(), lift.end());
    if (!(*highest <= most_lift)) {
      policy = std::move(trial);
      return false;
    }
    const Totals rows = examine(std::max(-*lowest, *highest), -bonus_ / 2);
    if (rows.first == 0) return true;
    if (rows.second == 0) break;
  }
  throw ConvergenceError("the unbudgeted optimum could not be proved");
}

}  // namespace fjsway
