// The exact effect of one more stooge on the quantile.
#pragma once

#include "task/quantile.hpp"
#include "updates/updater.hpp"

namespace fjsway {

class Gains {
 public:
  struct Gain {
    double resistance = 0;  // the better of 0 and 1
    double rise = 0;        // of the quantile; 0 if neither helps
  };

  // With a `sign` of −1, everything is said of the opinions' mirror image.
  Gains(Updater& updater, const Mask& voter, double quantile, int sign = 1);

  // Must follow every change to the updater's opinions. Returns their quantile.
  double refresh();
  double quantile() const { return quantile_.value(); }

  // The gain of each of the distinct nodes, on all threads. Returns false if time ran out.
  // Given `cost`, a node that is clearly beaten in rise per cost may be given a rise of 0.
  bool evaluate(Context& context, std::span<const Node> nodes, const Cost* cost,
                std::vector<Gain>& gains);

 private:
  double pull(Node u) const;
  Gain anchoring_gain(Context& context, Node u);
  Gain drifting_gain(Context& context, Node u);
  double rise_of_group(Context& context, Node pinned, double lift);

  Updater& updater_;
  const ClosedGroups& groups_;
  const int sign_;
  Quantile quantile_;
  std::vector<Vector> scratch_;  // one for each worker
};

}  // namespace fjsway
