// The numbers by which the core chooses a path, shares out work or steers a heuristic, but for the
// search's. None affects what is proved; the allowances for rounding stand beside their proofs.
#pragma once

#include <cmath>

namespace fjsway {

struct Range {
  double low, high;

  // So far from the low end to the high one, on a logarithmic scale.
  double log_at(double share) const { return low * std::pow(high / low, share); }
};

// The unit of work is one matrix entry in a sparse product. Only tests and benchmarks change any
// value, between calls.
struct Tuning {
  // Measured costs, in units of work unless the name gives another.
  static constexpr int row_work = 4;             // starting a row of a product
  static constexpr double node_work = 8;         // a node's share of the vectors in a solver's step
  static constexpr double vector_work = 0.16;    // a multiply-add in vectors, shared by two threads
  static constexpr double sweep_products = 0.7;  // a sweep by slices
  static constexpr double block_share = 0.2;     // a column in a block, relative to a lone solve
  static constexpr double fill_work = 50, pivot_work = 1000;  // LU's overhead per entry and per row
  static constexpr double cholesky_products = 100;  // making the factor, in products of its size
  static constexpr double dense_entry = 0.45;  // an entry of LU's corner, relative to a sparse one
  double solve_products = 28;                  // a tight solve, where resistances are ordinary
  double ordering_products = 20;  // times √n: 2.5 orderings, since one may turn out to be useless

  // Memory.
  static constexpr double cache_bytes = 1'048'576;
  static constexpr double cached_rows = cache_bytes / 32;  // four such vectors fill the cache
  double piece_bytes = cache_bytes / 4;      // of text for one task, whose cells then stay cached
  double bucket_entries = cache_bytes / 16;  // of an adjacency, to be sorted inside the cache
  double column_bytes = 128 * cache_bytes;   // for columns of the inverse: all up to 4,096 nodes
  double update_bytes = column_bytes / 2;    // for the rank-one updates since the last rebase
  double corner_rows = 2048;                 // the most in LU's dense corner, which is then 16 MiB
  int listed_costs = 1'000'000;              // a tree's table with higher costs hashes its rows

  // Threads.
  double task_work = 65'536;         // the least that repays handing a task to another thread
  double shared_rows = cached_rows;  // a pass over shorter vectors is too quick to share
  double callback_seconds = 0.1;     // between looks for Ctrl-C, each of which takes the GIL
  bool await_threads = false;        // for tests: a small job may end before any thread has woken

  // Solves on the compiled graph.
  double tiled_rows = cached_rows;   // a larger product by rows waits for memory
  double single_rows = cached_rows;  // on more, single precision repays its extra residuals
  double single_reduction = 2e-6;    // the most that a round in single precision cuts the residual
  int single_products = 100;         // a round that takes more needs double precision
  double sliced_rows = cached_rows;  // slices take one thread, so larger graphs go to Krylov
  double sliced_entries = 1.5e6;     // a graph with more entries gains from Krylov's threads
  double swept_wait = 4;  // a proved solve with longer walks gains nothing from starting by sweeps
  double slow_sweep = 0.8;  // if a sweep leaves more of the change, Krylov is quicker
  int slow_sweeps = 3;      // a forward solve by slices turns to Krylov after so many slow sweeps
  double slow_adjoint_sweep = 0.55;  // stricter, since an adjoint's sweeps miss groups of stooges
  double plain_wait = 1000;  // a looser bound on walks costs more digits than solving for a better
  double crawl = 30;         // products per digit, past which a preconditioner repays itself
  int exact_star = 6;        // approximate Cholesky joins so few neighbours without sampling
  double patience = 300;     // products after which a solve counts as stiff
  double outlook = 10;       // a stiff solve or a loop is taken to go on so many times longer

  // Sweeps on the caller's matrix.
  double direct_sweeps = 90;      // more cost more than compiling the graph
  int trend_sweeps = 8;           // the rate of progress is taken over so many
  double brisk_sweep = 0.45;      // if a sweep leaves less of the residual, extrapolating loses
  double over_relaxation = 0.35;  // times the mean coupling: near the best ω − 1 for a tree
  double long_row_work = 30;      // on longer rows extrapolating is cheap, and beats over-relaxing
  double dense_share = 0.25;      // a dense matrix with fewer nonzeros is quicker compressed
  double block_columns = 3;       // so many columns are quicker as a block of eight than singly

  // Rank-one updates, whose gains must stay good to 1e-10.
  double most_growth = 100;               // by which one update may magnify the inverse's rounding
  double most_drift = 1000;               // by which the updates may magnify the opinions' rounding
  double most_edge_growth = 1e4;          // the same for the gain of an edge, which is not kept
  double pair_bytes = 512 * cache_bytes;  // for the columns of a batch of edges: all to 8,192 nodes

  // Choosing edges by local gains.
  double push_work = 200;    // over the tolerance: the most for one column
  int edge_neighbours = 64;  // a node with more candidates is a hub

  // Greedy.
  double resolution = 1e-10;          // closer gains tie, so that rounding decides nothing
  double laziness = 0.8;              // φ of the lazy greedy that starts a search, as in the paper
  unsigned lazy_growth = 4;           // of the batches that lazy greedy evaluates ahead in a round
  unsigned lazy_batch = 256;          // the largest batch, since part of the last is discarded
  double bounded_products = 100;      // columns with more entries in all repay a bound on the gains
  int shortlists = 4;                 // tried in turn, if no node on the earlier ones gains
  double screening_width = 1.0 / 30;  // of the band of voters that estimates see, in spreads
  double batched_rows = 35'000;    // on the mean, k times so many take k² stooges from one estimate
  double vote_score_error = 0.03;  // of the adjoint that scores nodes for a vote
  double objective_score_error = 0.003;  // of the adjoint that scores nodes for an objective

  double exhaustive_work = 5e8;  // for trying every set, in the search and in prove, by effort

  // The ceiling.
  double first_policy_error = 3e-2;  // the first policies are wrong by far more
  int policy_sweeps = 4;  // a graph that needs so many policies gets so many sweeps after each

  // The hull bound, at an effort of 1. Temperatures are in the cost of the cheapest stooge.
  double hull_steps = 400;        // more gain little, and half as many settle a change of budget
  double hull_work = 6e8;         // the most for those steps: about a second
  double least_hull_steps = 40;   // fewer seldom pass the linear bound, or show a climb's progress
  int hull_budgets = 4;           // tried as limits on what a node hears
  double budget_share = 0.33;     // of the first climb's steps, for each of those budgets
  double hull_time = 0.25;        // of the time left, which leaves most to the search
  unsigned remembered_steps = 6;  // of L-BFGS: more cost more than a product
  double first_temperature = 0.04;  // of a climb that starts from no prices
  double probe_temperature = 0.02;  // of a climb that starts from the prices of a distant budget
  double warm_temperature = 0.006;  // of a climb that starts near its best prices
  double cooling = 10;              // the second half of a climb is so many times colder

  // prove, at an effort of 1.
  double proof_work = 5e10;       // some twenty seconds on two cores
  Range near_budget{1.01, 1.15};  // ratios within which budgets count as one: at last, and at first
  double proof_gain = 2e-3;       // a probe, climb or flow that gains a smaller share has stalled
  int proof_stalls = 3;           // so many stalled probes in a row end the proof
  double flow_share = 0.11;       // of the work, for one budget's flows: it leaves room to bisect
  Range climb_share{0.04, 0.25};  // of the work, for one budget's hull bound
  int levels_below = 2, levels_above = 4;  // the cutoff: twice as many levels gain under 1%
  double level_spacing = 0.4;              // the most between levels, in spreads
  double first_level_root = 0.2;           // of a level's price, which could never leave 0

  // Ceilings under a budget.
  int ceiling_sweeps = 5;        // each carries a limit one edge further, without flows
  double ceiling_products = 15;  // the measured cost of a sweep without flows
  double flow_products = 3;      // the measured cost of a sweep for one batch of flows
  int flow_batches = 4;          // in a wave: more would suit threads better, but learn later
  double repeated_gain = 0.25;   // of what a node's last flows gained, expected of its next
  double first_price = 0.6;      // of the target's room, for the whole budget: it is never above 1
  double price_step = 1.5;       // between the prices tried: the bound is flat near the best
  int flow_prices = 6;           // the most that one batch tries
  double gaining_share = 0.25;   // a batch tries another price while so many of its flows gain
  int flow_sweeps = 12;          // the most for one price: later waves make up for rough flows
  double flow_tolerance = 0.01;  // flows that are off by a smaller share of the room have settled
  float flow_relaxation = 1.5f;  // without it, flows pass slowly through saturated nodes
  int plain_flow_sweeps = 2;     // the first for a price are not over-relaxed, or they overshoot
  int flow_patience = 6;         // the gain of flows is judged over so many waves
};

inline Tuning tuning;

}  // namespace fjsway
