// The most that a node can hear within a budget, proved by flows. docs/proofs.md has the proof.
#pragma once

#include <Eigen/Core>

#include "bounds/neighbour_bounds.hpp"

namespace fjsway {

// How far a node can rise while it hears between two limits.
struct Rise {
  double room;         // between the limits
  double plain;        // of its opinion, from the one to the other
  double least, most;  // of its opinion as a stooge, at each, above the lowest plain one
  double cost;
};

// One batch of targets, whose flows lie side by side and fill a cache line.
class Flows {
 public:
  static constexpr int kTargets = 16;

  struct Target {
    Node node;
    double price;  // λ: where to start, and then the best that was tried
    double rise;   // no more is heard above the lower limit
  };

  // `slack` is the most by which a lower limit lies below what the lowest opinions give.
  Flows(const Graph& graph, const std::vector<Rise>& rises, double budget, double slack);

  // Tries falling prices while they gain. The targets must ascend. Returns the sweeps made.
  int lower(Context& context, std::span<Target> targets);

 private:
  template <class T>
  using Lanes = Eigen::Array<T, kTargets, 1>;

  template <class T>
  Lanes<T> inflow(Node u) const;
  Lanes<float> push(std::span<const Target> targets, const Lanes<float>& price, float relaxation);
  Lanes<double> weigh(std::span<const Target> targets, const Lanes<double>& price) const;

  const Graph& graph_;
  const std::vector<Rise>& rises_;
  const double budget_, slack_;
  Vector to_others_;
  // To each speaker of a node, for a unit of weight: of its flow, and of 1 if it is the target.
  std::vector<Lanes<float>> sent_;
};

}  // namespace fjsway
