#include "task/level.hpp"

namespace fjsway {

Level::Level(const Goal& goal, double place)
    : electorate_(goal.electorate()), objective_(goal.objective()), quadratic_(goal.measure()) {
  if (!objective_ && electorate_.uniform()) quantile_.emplace(electorate_, place);
}

double Level::of(const Vector& opinions) const {
  if (objective_) return objective_->value(opinions);
  return electorate_.deciding(electorate_.deciding_opinions(opinions));
}

double Level::reset(const Vector& opinions) {
  return value_ = quantile_ ? quantile_->reset(opinions) : of(opinions);
}

void Level::prepare(const Vector& opinions, const Vector& resistance) {
  if (quadratic_) {
    quadratic_->slope(opinions, slope_);
    quadratic_->column_weights(resistance, weights_);
  } else if (quantile_) {
    quantile_->prepare();
  } else {
    opinions_ = opinions;
  }
}

double Level::rise(const Vector& opinions, double t, const double* g, Vector& scratch) const {
  if (quantile_) return quantile_->moved(t, g, scratch) - value_;
  scratch.resize(opinions.size());
  for (std::size_t v = 0; v < scratch.size(); ++v) scratch[v] = opinions[v] + t * g[v];
  return of(scratch) - value_;
}

void Level::rises(Node u, const double* g, std::span<double> steps, double rival,
                  Vector& scratch) const {
  Quadratic::Along along{};
  if (quadratic_) along = quadratic_->along(u, g, slope_, weights_);
  for (double& t : steps) {
    if (quadratic_) {
      t *= along.first + t * along.second;
    } else if (!quantile_) {
      const auto passes = [&](Node v) {
        return opinions_[v] + t * g[v] > value_ + larger(rival, 0);
      };
      const bool hopeful = objective_ ? t != 0 : t > 0 && electorate_.wins_if(passes);
      t = hopeful ? rise(opinions_, t, g, scratch) : 0;
    } else {
      const bool hopeful = t > 0 && (rival <= 0 || quantile_->may_reach(t, g, value_ + rival));
      t = hopeful ? quantile_->after(t, g, scratch) - value_ : 0;
    }
  }
}

}  // namespace fjsway
