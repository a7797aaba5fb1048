// The numbers that steer the search. None of them affects what is proved.
#pragma once

#include "runtime/tuning.hpp"

namespace fjsway::search {

// Work is counted in matrix entries visited, and is given for an effort of 1.
struct Parameters {
  // The work of all rounds together, before any stretch.
  double work = 9e8;             // about half a second of one thread
  double small_products = 3000;  // times √n: a small graph has run out of ideas by then
  double tiny_work = 1.6e7;      // the least, since a tiny solve costs more than its products
  double by_districts = 2;       // times that, since the districts must be chosen as well

  // The shares of a round. Annealing has the rest, times its stretch.
  double exploring = 0.47;         // the most, since a cheap group is found by chance
  double revising = 0.2;           // few revisions are needed after annealing
  double worthwhile_gain = 0.003;  // of the answer: each such gain earns one unit of stretch
  double few_stooges = 2;          // the least gain that does so; also a gap that may be closed
  double most_stretch = 9;         // which makes the search three to four times as long
  double large_product = 4e5;      // past it the most stretch falls, as chains wait for memory
  double stretch_memory = 0.6;     // of the stretch, kept after a chain that gains less by chance

  // Shares of the work for greedy, which sees what scores cannot, and for the lower bound.
  double greedy_share = 0.2;
  double proof_share = 0.13;
  double provable_gap = 0.3;  // of the cost: a bound that is nearer gets the whole effort

  // Attempts. Each draws its style from the ranges, since no one style suits all graphs.
  unsigned members = 4;            // sets that are kept, and revised side by side
  double promising = 1.5;          // times the best: a dearer exploration is not followed up
  double softness = 0.005;         // of its resistance is left to a node, to rank the exposed ones
  double votes_by_stooge = 10;     // sizes a start's first batch, which is better too small
  Range width{0.03, 0.4};          // of the smoothed vote, in the spread of the opinions
  Range batch{0.25, 0.8};          // in shares of the stooges; cuts take the low end at most
  Range overshoot{0.02, 0.5};      // in shares of the cost
  double noise = 0.5;              // the most on a node's value: it brings in nodes that cooperate
  double repair_overshoot = 0.15;  // a damaged flip needs more than a revision
  int patience = 5;                // stooges found indispensable before cutting stops
  double aim = 0.95;               // of the stooges that seem needless, since more lose the vote
  double grain = 5e-4;             // of the stooges: fewer are not worth another solve

  // Rough solves.
  double rough_residual = 0.003;   // of the width: scores change little below it
  Range averaging_rows{5e4, 5e5};  // over these it grows, since the largest residual gets rarer
  double rough_error = 15;         // in residuals: it is seldom more, and answers are verified

  // Annealing. A long chain cools from the high end of each range to the low end.
  Range temperature{0.02, 0.6};   // in the mean cost of a stooge
  Range vote_width{0.004, 0.35};  // in the spread of the opinions
  double epoch_products = 150;    // between refreshes; the shortest chain has one such epoch
  double coolness = 8;            // a power of one chain's heat, since heat melts some flips
  double grafts_at = 0.7;         // of a chain: cold enough for a patch to be judged fairly
  double drift = 0.2;             // of the pressure on a vote's price, that a sweep makes lasting
  double most_price = 30;         // of a vote, in stooges, or it runs away where votes are scarce
  double staleness = 0.15;        // of a stooge's cost: how far a node's last worth is doubted
  double sweeps = 3;              // pushes are cut short so that a chain affords so many whole ones
  float push_tolerance = 0.06f;   // in widths and in votes: a smaller change is left to the adjoint
  float adjoint_widths = 5;       // a wider band of voters lets the adjoint age slowly
};

}  // namespace fjsway::search
