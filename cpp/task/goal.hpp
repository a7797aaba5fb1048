// What an intervention is for: to flip the vote, or to raise a quantile or an objective.
#pragma once

#include "task/objective.hpp"
#include "task/smoothed_vote.hpp"

namespace fjsway {

// Always upward. Its level is the deciding opinion of a flip, or whatever a shift raises.
class Goal {
 public:
  static Goal flip(Electorate electorate);
  // Of the objective, whose values are about as large as `scale`. Without one, of the quantile.
  static Goal shift(Electorate electorate, std::shared_ptr<const Objective> objective = {},
                    double scale = 0);

  const Electorate& electorate() const { return electorate_; }
  const Objective* objective() const { return objective_.get(); }  // none if it goes by votes
  const Quadratic* measure() const { return dynamic_cast<const Quadratic*>(objective()); }
  bool is_flip() const { return is_flip_; }
  bool by_votes() const { return !objective_; }
  // Whether no rise of an opinion can do harm.
  bool monotone() const { return by_votes() || objective_->monotone(); }

  // A `Level` is quicker where it is asked again and again.
  double level(const Vector& opinions) const;
  double objective_scale() const { return scale_; }
  // Where the level lies among uniform voters, from the lowest opinion.
  double place() const {
    const bool deciding = is_flip_ || !electorate_.rule().interpolates;
    return deciding ? electorate_.deciding_place() : electorate_.quantile_place();
  }
  // To improve on a level that goes by votes, enough votes must pass this opinion.
  double opinion_to_pass(double level) const { return is_flip_ ? electorate_.cutoff() : level; }

  // For estimates of what to add, or of what to cut. An objective makes no use of it.
  SmoothedVote smoothed(const Vector& opinions, double level, double width, bool cutting) const {
    return {electorate_,
            opinions,
            level,
            width,
            {.objective = !by_votes(), .flip = is_flip_, .cutting = cutting}};
  }
  // By each opinion: of the objective, or of that vote.
  void slope(Context& context, const Graph& graph, const Vector& opinions, const SmoothedVote& vote,
             Vector& slope) const;
  // Of what is not linear in the node's own opinion: its vote, or the objective's curvature.
  double own_weight(Node u, const SmoothedVote& vote) const {
    return by_votes() ? vote.weight(u) : curvature_ ? curvature_[u] : 0;
  }

  // For a level that may be off by `error`. A shift is never met, because it can always go on.
  bool surely_met(double level, double error) const {
    return is_flip_ && level > electorate_.cutoff() + error;
  }
  bool possibly_met(double level, double error) const {
    return is_flip_ && !(level + error <= electorate_.cutoff());
  }
  // How far the deciding opinion of a flip is past the cutoff.
  double lead(double level) const { return level - electorate_.cutoff(); }

  // Of two flips the cheaper is better, and of two shifts the one that is higher by over `tie`.
  bool better(const auto& a, const auto& b, double tie) const {
    return is_flip_ ? a.cost < b.cost : a.level > b.level + tie;
  }

 private:
  explicit Goal(Electorate electorate) : electorate_(std::move(electorate)) {}

  Electorate electorate_;
  bool is_flip_ = false;
  std::shared_ptr<const Objective> objective_;
  const double* curvature_ = nullptr;
  double scale_ = 0;
};

}  // namespace fjsway
