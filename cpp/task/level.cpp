#include "task/level.hpp"

namespace fjsway {

Level::Level(const Goal& goal, double place)
    : objective_(goal.objective()), quadratic_(goal.measure()) {
  if (!objective_) quantile_.emplace(goal.electorate(), place);
}

double Level::reset(const Vector& opinions) {
  return value_ = objective_ ? objective_->value(opinions) : quantile_->reset(opinions);
}

void Level::prepare(const Vector& opinions, const Vector& resistance) {
  if (quadratic_) {
    quadratic_->slope(opinions, slope_);
    quadratic_->column_weights(resistance, weights_);
  } else if (objective_) {
    opinions_ = opinions;
  } else {
    quantile_->prepare();
  }
}

double Level::rise(const Vector& opinions, double t, const double* g, Vector& scratch) const {
  if (quantile_) return quantile_->moved(t, g, scratch) - value_;
  scratch.resize(opinions.size());
  for (std::size_t v = 0; v < scratch.size(); ++v) scratch[v] = opinions[v] + t * g[v];
  return objective_->value(scratch) - value_;
}

void Level::rises(Node u, const double* g, std::span<double> steps, double rival,
                  Vector& scratch) const {
  Quadratic::Along along{};
  if (quadratic_) along = quadratic_->along(u, g, slope_, weights_);
  for (double& t : steps) {
    if (quadratic_) {
      t *= along.first + t * along.second;
    } else if (objective_ && t != 0) {
      t = rise(opinions_, t, g, scratch);
    } else {
      const bool hopeful = t > 0 && (rival <= 0 || quantile_->may_reach(t, g, value_ + rival));
      t = hopeful ? quantile_->after(t, g, scratch) - value_ : 0;
    }
  }
}

}  // namespace fjsway
