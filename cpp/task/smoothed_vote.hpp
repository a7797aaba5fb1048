// The vote as a smooth function of the opinions, by which estimates are steered.
#pragma once

#include <cmath>

#include "task/electorate.hpp"

namespace fjsway {

// A sigmoid from −½ to ½ whose tails fall as a power, so that distant voters never vanish.
FJSWAY_INLINE double smoothed_vote(double t) { return 0.5 * t / std::sqrt(1 + t * t); }
FJSWAY_INLINE double smoothed_slope(double t) { return 0.5 / ((1 + t * t) * std::sqrt(1 + t * t)); }

// Σ weight·smoothed_vote((x − centre) / width), where the centre is the district's deciding
// opinion.
class SmoothedVote {
 public:
  // Which districts matter depends on what the estimates are for.
  struct Use {
    bool objective, flip, cutting;
  };

  // `level` is the deciding opinion of the whole.
  SmoothedVote(const Electorate& electorate, const Vector& opinions, double level, double width,
               Use use)
      : electorate_(&electorate),
        sharpness_(1 / width),
        centre_(electorate.districts(), level),
        factor_(centre_.size(), 1) {
    if (electorate.districts() > 1 && !use.objective) weigh_districts(opinions, level, use);
  }

  double sharpness() const { return sharpness_; }
  double centre(Node u) const { return centre_[electorate_->district(u)]; }
  double weight(Node u) const { return electorate_->weight(u) * factor_[electorate_->district(u)]; }
  double slope(Node u, double opinion) const {
    return weight(u) * sharpness_ * smoothed_slope((opinion - centre(u)) * sharpness_);
  }

 private:
  // A rise of a district's deciding opinion is worth its seats, in proportion to the share of the
  // way to the target that it covers. A district that is past the target counts for less.
  void weigh_districts(const Vector& opinions, double level, Use use) {
    centre_ = electorate_->deciding_opinions(opinions);
    const bool unmet = use.flip && !use.cutting && level <= electorate_->cutoff();
    const double target = unmet ? electorate_->cutoff() : level;
    Vector density(centre_.size());
    for (double& centre : centre_) centre = centre == -kInfinity ? 0 : centre;  // it has no voter
    for (Node u = 0; u < electorate_->size(); ++u)
      density[electorate_->district(u)] += slope(u, opinions[u]);
    for (std::size_t k = 0; k < centre_.size(); ++k) {
      const bool lost = centre_[k] <= electorate_->cutoff(), below = centre_[k] <= target;
      const double near = 1 / (1 + std::abs(centre_[k] - target) * sharpness_);
      const bool idle = unmet ? !lost : lost && use.flip && use.cutting;
      const double worth = idle ? 0 : below && !use.cutting ? near : near * near;
      factor_[k] = density[k] > 0 ? worth * electorate_->rule().seats[k] / density[k] : 0;
    }
  }

  const Electorate* electorate_;
  double sharpness_;
  Vector centre_, factor_;  // of each district
};

}  // namespace fjsway
