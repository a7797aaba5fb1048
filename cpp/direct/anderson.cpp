#include "direct/anderson.hpp"

#include <cmath>

namespace fjsway::direct {
namespace {

using Lanes = Anderson::Lanes;

// For each group of kSides values, the history holds these four groups from the last step.
enum Part : std::size_t {
  kChange = 0,         // what the sweep did
  kTurn = kSides,      // how that differed from the change before
  kMove = 2 * kSides,  // how its outcome differed from the one before
  kJump = 3 * kSides,  // the extrapolation
};
constexpr std::size_t kParts = 4;

// Inner products of the new change, the new turn and the old turn.
struct Products {
  Lanes change_turn{}, change_old{}, turn_turn{}, turn_old{};
};

FJSWAY_VECTORISED Products inner_products(std::size_t count, const double* x, const double* start,
                                          const float* history) noexcept {
  double a[kSides] = {}, b[kSides] = {}, c[kSides] = {}, d[kSides] = {};
  for (std::size_t i = 0; i < count; i += kSides, history += kParts * kSides) {
#pragma omp simd simdlen(kSides)
    for (std::size_t k = 0; k < kSides; ++k) {
      const double change = x[i + k] - start[i + k];
      const double turn = change - history[kChange + k], old = history[kTurn + k];
      a[k] += change * turn, b[k] += change * old, c[k] += turn * turn, d[k] += turn * old;
    }
  }
  return {std::to_array(a), std::to_array(b), std::to_array(c), std::to_array(d)};
}

FJSWAY_VECTORISED void jump(std::size_t count, Lanes recent, Lanes earlier, double* x,
                            double* start, float* history) noexcept {
  for (std::size_t i = 0; i < count; i += kSides, history += kParts * kSides) {
#pragma omp simd simdlen(kSides)
    for (std::size_t k = 0; k < kSides; ++k) {
      // Adding and taking away a little drops what would become a slow subnormal number.
      const double change = x[i + k] - start[i + k] + 1e-18 - 1e-18;
      const double move = change + history[kJump + k];
      const double step = 1e-18 - (recent[k] * move + earlier[k] * history[kMove + k]) - 1e-18;
      history[kTurn + k] = static_cast<float>(change - history[kChange + k]);
      history[kChange + k] = static_cast<float>(change);
      history[kMove + k] = static_cast<float>(move);
      history[kJump + k] = static_cast<float>(step);
      start[i + k] = x[i + k] += step;
    }
  }
}

}  // namespace

void Anderson::restart(const double* x) {
  start_.assign(x, x + count_);
  history_.assign(kParts * count_, 0);
  steps_ = 0;
}

void Anderson::extrapolate(double* x) {
  note(Path::anderson);
  const Products all =
      steps_ ? inner_products(count_, x, start_.data(), history_.data()) : Products{};

  // Least squares for change ≈ recent·turn + earlier·old turn, column by column.
  Lanes recent{}, earlier{};
  for (int lane = 0; lane < lanes_ && steps_ > 0; ++lane) {
    double change_turn = 0, change_old = 0, turn_turn = 0, turn_old = 0;
    for (int k = lane; k < kSides; k += lanes_) {
      change_turn += all.change_turn[k], change_old += all.change_old[k];
      turn_turn += all.turn_turn[k], turn_old += all.turn_old[k];
    }
    const double old_old = old_square_[lane], area = turn_turn * old_old - turn_old * turn_old;
    double first = turn_turn > 0 ? change_turn / turn_turn : 0, second = 0;
    if (steps_ > 1 && area > 1e-5 * turn_turn * old_old) {
      first = (change_turn * old_old - change_old * turn_old) / area;
      second = (change_old * turn_turn - change_turn * turn_old) / area;
    }
    old_square_[lane] = turn_turn;
    if (!(std::abs(first) + std::abs(second) < 1e6)) continue;
    for (int k = lane; k < kSides; k += lanes_) recent[k] = first, earlier[k] = second;
  }
  jump(count_, recent, earlier, x, start_.data(), history_.data());
  ++steps_;
}

}  // namespace fjsway::direct
