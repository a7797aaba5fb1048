// Every number by which the core chooses a path, shares out work or steers a heuristic. None of
// them affects what is proved; the allowances for rounding stand beside their proofs.
#pragma once

namespace fjsway {

struct Range {
  double low, high;
};
// Where a chain of annealing starts: in the mean cost of a stooge, and in the opinions' spread.
struct Heat {
  double temperature, width;
};

// The unit of work is one matrix entry in a sparse product. Only tests and benchmarks change any
// value, between calls.
struct Tuning {
  // Measured costs.
  static constexpr int row_work = 4;             // starting a row of a product
  static constexpr double node_work = 8;         // a node's share of the vectors in a solver's step
  static constexpr double vector_work = 0.16;    // a multiply-add in vectors, shared by two threads
  static constexpr double sweep_products = 0.7;  // a sweep by slices, beside a Krylov step
  static constexpr double solve_products = 28;   // a tight solve, where resistances are ordinary
  static constexpr double block_share = 0.2;  // of a lone solve: a column among eight, on threads
  static constexpr double ordering_products = 8;  // times √n: minimum degree on a social graph
  static constexpr double fill_work = 50, pivot_work = 1000;  // of LU, beside its arithmetic
  static constexpr double cholesky_products = 100;            // to make the factor, for its size
  static constexpr double dense_entry = 0.45;                 // of LU's corner, beside a sparse one
  static constexpr double cached_rows = (1 << 20) / 32;       // four vectors fill a cache of 1 MiB

  // Threads.
  double task_work = 1 << 16;        // repays handing a task to another thread
  double shared_rows = cached_rows;  // below which a pass over vectors alone is too quick to share
  double halved_rows = 1000;         // from which half a block of LU's columns repays a thread
  bool await_threads = false;        // else a small job may end before any other thread has woken

  // Reading.
  double piece_bytes = 1 << 18;     // of text: a thread's task, whose cells then stay in its cache
  double bucket_entries = 1 << 16;  // of an adjacency: so many are sorted inside the cache

  // The compiled graph.
  double tiled_rows = cached_rows;   // from which a product by rows waits for memory
  double single_rows = cached_rows;  // from which halving the traffic repays an extra residual
  double single_reduction = 2e-6;    // of the residual: all that single precision gives in a round
  int single_products = 100;         // a round that needs more needs doubles
  double sliced_rows = cached_rows;  // slices take one thread, so larger graphs go to Krylov,
  double sliced_entries = 1.5e6;     // as do denser ones
  double slow_sweep = 0.8;           // of the change left: three such, and Krylov is quicker
  double slow_adjoint_sweep = 0.55;  // one such, since sweeps miss the groups of stooges
  double slow_block = 0.7;           // one such, for a block of columns
  double plain_wait = 1e4;           // a looser bound on walks costs more digits than a better one
  double crawl = 30;                 // products a digit, past which a preconditioner repays itself
  int exact_star = 6;                // it joins so few neighbours exactly, which costs little fill
  double patience = 300;             // products after which a solve counts as stiff
  double outlook = 10;           // a stiff solve or a loop is taken to go on so many times longer
  double ordering_margin = 2.5;  // iteration must cost so many orderings before one is risked
  double lu_margin = 1;          // and so many times the factors with their solves

  // Sweeps on the caller's matrix.
  double direct_sweeps = 90;  // more cost more than compiling the graph
  double direct_wait = 300;   // as plain_wait, but each digit takes more of those few sweeps
  double brisk_sweep = 0.3;   // of the residual left: extrapolating does not improve on it
  double brisk_block = 0.45;  // the same for a block, whose history does not fit the cache
  double long_row_work = 30;  // from which extrapolating is cheap, and beats over-relaxing
  double dense_share = 0.25;  // of entries: a sparser dense matrix is quicker compressed
  double block_columns = 3;   // from which a block of eight is quicker than one at a time

  // Columns of the inverse, and rank-one updates.
  double column_bytes = 128 << 20;  // for kept columns: all of them up to 4,096 nodes
  double update_bytes = 64 << 20;   // for the updates since the last rebase
  double corner_rows = 2048;        // of LU's dense corner, which is then 16 MiB
  double most_growth = 100;         // by which one update may magnify the inverse's rounding,
  double most_returns = 1000;       // and that of the opinions,
  double most_drift = 1200;         // and all of them together, for gains to stay good to 1e-10

  // Greedy.
  double resolution = 1e-10;      // closer gains tie, so that rounding decides nothing
  double laziness = 0.8;          // φ of the lazy greedy that starts a search, as in the paper
  double bounded_products = 100;  // columns with more entries in all repay a bound on the gains
  int listed = 16;                // screening solves two blocks of columns, one for each thread,
  int evaluated = 8;              // takes so many exact gains in a round,
  int least_listed = 5;           // and lists anew when so few are left to choose from
  double screening_width = 1.0 / 30;  // of the spread: the voters that its estimates look at
  double batched_rows = 35'000;  // on the mean, k times so many take k² stooges from one estimate

  // The search's work, at an effort of 1.
  double small_products = 1.2e4;     // times √n: small graphs have run out of ideas by then
  double tiny_work = 3e7;            // but there an attempt costs more than its products
  double exploring_work = 4.5e9;     // a few seconds, for the rest of those that explore
  double exploring_products = 8000;  // with fewer, only a handful of attempts fit, one at a time
  double large_products = 1500;      // which is what a larger graph gets,
  Range large_work{2.6e9, 5e9};      // within these limits,
  double least_products = 680;       // or if that is more, enough for one whole attempt
  double exhausting_work = 5e8;      // for trying every set that is left

  // The schedule, in shares of that work. Annealing runs two chains, each with the share given.
  double greedy_share = 0.02;      // for n³: on such small graphs greedy sees what scores cannot
  double objective_share = 0.05;   // for greedy on an objective, where it is a strong start,
  double screened_share = 0.5;     // or for its screened form, which few attempts do not match
  double first_batches = 0.05;     // find the groups of stooges,
  double short_chain = 0.005;      // and annealing shows which kind of work pays:
  double paying_gain = 0.02;       // while a chain gains this much of the answer,
  Range paying_stooges{8, 20};     // and so many stooges (from the second, both chains are hot),
  Range longer{3, 25};             // the next is so many times longer,
  double longer_by_stooge = 0.15;  // by the stooges that it has saved,
  double most_annealing = 0.35;    // up to this in all
  double many_stooges = 1000;      // if heat does not harm so many,
  double hoped_stooges = 50;       // the first chain counts as having saved these
  double lone_annealing = 0.2;     // on a graph so large that only one chain fits,
  double thin_degree = 4;          // unless it is a mesh or a tree, where a longer one still pays
  double chain_batches = 3;       // such a chain takes as long as so many times its work in batches
  double more_batches = 0.04;     // then take turns with short chains,
  double worthwhile_gain = 0.01;  // until they have not gained this much (a shift, a third of it)
  double search_patience = 0.14;  // for so long,
  double most_search = 0.45;      // or up to this in all,
  double closable_gap = 0.1;      // or to the end, if the bound is within this share of the cost
  double climbing = 0.02;         // of exhausting_work, for a bound that stays short of the answer
  double proof_share = 0.08;      // of the work done, for the lower bound,
  double provable_gap = 0.3;      // but a whole effort where it is within this share of the cost
  double provable_stooges = 4;    // and these stooges, and so may yet prove it optimal
  double long_proof = 20;         // the effort on the bound when there is time to use
  Range timed_batches{0.2, 5};    // for each unit of annealing in spare time, if that pays or not

  // Attempts. Widths are of the smoothed vote, in the spread; the rest is in shares of the stooges.
  int members = 8;              // sets that are kept: more dilute the work
  double wide_generation = 4;   // from exploring_products over this, 4 attempts go together, not 2
  double fresh_start = 0.15;    // a chance, since the best group may be far from the obvious
  double hopeless_start = 1.1;  // times the best: one that stays dearer is not cut back any further
  double least_batch = 0.25;    // of the stooges expected: a start's batches are sized by no fewer
  double votes_by_stooge = 3;   // to guess their number, which is too low if anything
  double mating = 0.35, ruining = 0.35;  // chances of joining two sets, or else of dropping part
  double noise = 0.75;     // on the nodes' values, at most: it brings in hubs that work together
  Range batch{0.12, 0.4};  // drawn widely, since no one value suits all graphs
  Range width{0.015, 0.4}, ruin{0.02, 0.7};  // likewise, but the low end mostly does best,
  Range fresh_overshoot{0.06, 1.5}, overshoot{0.02, 1};  // as it does for these,
  double overshooting_batches = 3;                       // which take so many at least
  Range width_change{0.6, 1.6};                          // from a parent's, which has done well
  Range large_width{0.015, 0.06}, large_overshoot{0.03, 0.15};  // few attempts can risk little
  double first_width = 0.07, first_batch = 0.4, first_overshoot = 0.06;      // the first of those
  double repair_width = 0.06, repair_batch = 0.05, repair_overshoot = 0.15;  // keeps near its flip
  double finish_width = 0.01;       // after annealing, only margins are left:
  Range finish_batch{0.002, 0.03};  // the first batch to add, and the first to drop
  double grain = 5e-4;              // on a large graph, so few stooges are not worth another solve
  double rough_residual = 0.004;    // of the width: scores change little below it
  double averaging_rows = 5e4;      // the largest residual of more is a rare one: up to tenfold
  double rough_error = 20;  // in such residuals: the error seldom is more, and answers are verified
  double fresh_share = 0.01;  // whose release leaves the scores usable

  // Annealing.
  Heat hot{0.18, 0.12}, warm{0.1, 0.04}, cold{0.04, 0.008};  // regroups, reshapes, only trims
  Heat frozen{0.03, 0.003};          // where every chain ends: hardly any move is still accepted
  double cooling_products = 320;     // a shorter chain does not get back to where it began
  double annealed_work = 5e6;        // of a product, past which a chain takes too much memory
  double epoch_products = 80;        // between refreshes, which then take a tenth of the work
  double feedback = 3, drift = 0.2;  // of the price, at once and by sweep: holds it near the goal
  double staleness = 0.4;            // of a stooge's cost: how far a node's last worth is doubted
  double checks_at = 0.6, checking = 0.25;  // solves wait while it is hot, and then get this share
  double grafts_at = 0.65;      // of the chain: cold enough for a patch to be judged fairly
  float push_tolerance = 0.1f;  // of the width, or
  float most_unpriced = 0.1f;   // in votes: a smaller change is left to the adjoint,
  int most_pushes = 300;        // as is what so many pushes have not spread
  float adjoint_widths = 3;     // a wider band of voters lets the adjoint age slowly

  // The ceiling.
  double first_policy_error = 3e-2;  // the first policies are wrong by far more
  int plain_policies = 6;            // a graph that needs more has long paths

  // The lower bound, at an effort of 1.
  double linear_work = 6e6;       // for the linear bound,
  int linear_rounds = 30;         // which gains no more after so many rounds
  double hull_steps = 400;        // after which the hull bound gains little,
  double hull_work = 6e8;         // or so much work, about a second
  double least_hull_steps = 40;   // with fewer, it seldom passes the linear bound
  int hull_budgets = 4;           // tried as limits on what a node hears,
  double budget_steps = 200;      // if there are steps enough to settle each
  double hull_gain = 1e-4;        // of the bound: twenty steps that gain less end a stage
  double hull_time = 0.25;        // of the time left, which leaves most to the search
  unsigned remembered_steps = 6;  // of L-BFGS: more cost more than a product
  int most_trials = 12;  // of a step's length, after which single precision has the last word

  // prove, at an effort of 1. Shares are of its work, and temperatures in the cheapest stooge's
  // cost.
  double proof_work = 5e10;           // some twenty seconds on two cores
  Range near_budget{1.01, 1.15};      // budgets closer than this count as one; the second holds
  double rough_proof = 0.75;          // up to this share, while the limits have not settled
  double proof_gain = 1e-3;           // of the bound: a probe that gains less has stalled,
  int proof_stalls = 3;               // and so many in a row end it
  double flow_share = 0.11;           // for the limits of one budget, which leaves room to bisect
  Range climb_share{0.04, 0.25};      // for its hull bound: as much as
  Range climb_steps{120, 800};        // the fewest steps that settle it take; more gain little
  Range first_cooling{0.002, 0.05};   // from no prices,
  Range probe_cooling{0.002, 0.02};   // from those of another budget,
  Range last_cooling{0.0006, 0.006};  // and from those of the same
  int levels_below = 2, levels_above = 4;  // the cutoff: twice as many gain under 1%
  Range level_range{-1, 2.2};     // in spreads from the cutoff, past which few voters are won
  double level_steps = 400;       // if fewer fit, the plain hull bound gains more
  double first_level_root = 0.2;  // of a level's price, which could never leave 0

  // Ceilings under a budget.
  int ceiling_sweeps = 5;        // without flows, each of which carries a limit one step further
  double ceiling_products = 15;  // measured for one,
  double flow_entry = 3, flow_node = 24;  // and for a sweep of one batch of flows
  int flow_batches = 4;                   // in a wave: more would share better, but learn later
  double first_price = 0.6;      // of the target's room, for the whole budget: it is never above 1
  double price_step = 1.5;       // the bound is flat near the best price
  int flow_prices = 6;           // tried for one batch,
  int flow_sweeps = 12;          // each with so many sweeps: later waves make up for rough flows,
  double flow_tolerance = 0.01;  // or until they are off by this share of the room
  float flow_relaxation = 1.5f;  // saturated nodes pass everything on, which is slow without it
  double flow_gain = 0.002;      // of all room: flows go on while they gain so much
  int flow_patience = 6;         // in so many waves

  // Hierarchies.
  int listed_costs = 1 << 20;  // dearer tables find their rows by hashing, to save memory
  unsigned nearby_cuts = 6;  // tried round a splice, since votes do not rise steadily with the cut
};

inline Tuning tuning;

}  // namespace fjsway
