// Checks the core against known values, on a target that has no Python. `.ci/cross` runs it.
#include <cstdio>
#include <numbers>
#include <stdexcept>

#include "greedy/greedy.hpp"

namespace {

using namespace fjsway;

int failures = 0;

void check(const char* what, bool holds) {
  std::printf("%s: %s\n", holds ? "ok" : "FAILED", what);
  failures += !holds;
}

// `heard(u)` lists the nodes that u listens to, in rising order.
Graph graph_of(Context& context, Node n, auto heard) {
  std::vector<Node> start{0}, column;
  for (Node u = 0; u < n; ++u) {
    for (const Node v : heard(u)) column.push_back(v);
    start.push_back(static_cast<Node>(column.size()));
  }
  const Vector weight(column.size(), 1.0);
  return Graph(context, {n, start.back(), start.data(), column.data(), weight.data()}, 0);
}

// On a ring, a wave of opinions keeps its shape and shrinks by α / (1 − (1 − α) cos step).
bool damps_a_wave(Context& context, Node n, double alpha, SolverKind kind) {
  const Graph ring = graph_of(context, n, [&](Node u) {
    const Node next = (u + 1) % n, last = (u + n - 1) % n;
    return std::vector{std::min(next, last), std::max(next, last)};
  });
  const double step = 2 * std::numbers::pi / 20;
  const double gain = alpha / (1 - (1 - alpha) * std::cos(step));
  Vector innate(n);
  for (Node u = 0; u < n; ++u) innate[u] = std::cos(step * (ring.original(u) % 20));
  Solver solver(ring, innate, kind);
  const Vector& x = solver.equilibrium(context, Vector(n, alpha), kTight);
  return std::equal(x.begin(), x.end(), innate.begin(), innate.end(),
                    [&](double found, double s) { return std::abs(found - gain * s) < 1e-11; });
}

// Leaves at 0.2 around a hub at 0.9 settle at 13/30, and at 0.55 once the hub stops listening.
bool flips_a_star(Context& context) {
  constexpr Node n = 7;
  const Graph star = graph_of(context, n, [](Node u) {
    return u ? std::vector<Node>{0} : std::vector<Node>{1, 2, 3, 4, 5, 6};
  });
  Vector innate(n, 0.2);
  innate[star.renumbered(0)] = 0.9;
  const Task task{.graph = star,
                  .innate = innate,
                  .resistance = Vector(n, 0.5),
                  .changeable = Mask(n, 1),
                  .goal = Goal::flip({Vector(n, 1),
                                      {},
                                      {.quotas = {4},
                                       .seats = {1},
                                       .seats_needed = 1,
                                       .cutoff = 0.5,
                                       .quantile = 0.5,
                                       .interpolates = true}}),
                  .solver = SolverKind::automatic,
                  .cost = Buffer<Cost>(n, 1),
                  .budget = n};
  const GreedyRun run = greedy(context, task, innate, std::nullopt);
  return run.changes.size() == 1 && run.changes[0].node == star.renumbered(0) &&
         run.changes[0].role == kUpper && std::abs(run.levels[0] - 0.55) < 1e-9;
}

bool passes_on_an_error(Context& context) {
  try {
    context.parallel(8, [](std::size_t, int) { throw std::domain_error("expected"); });
  } catch (const std::domain_error&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  Context context(2, kInfinity, [](double, double) {});
  check("a small equilibrium", damps_a_wave(context, 20, 0.5, SolverKind::automatic));
  check("a large one, by iteration", damps_a_wave(context, 100'000, 0.1, SolverKind::iterative));
  check("a stiff one, by LU", damps_a_wave(context, 2000, 0.01, SolverKind::lu));
  check("a flip", flips_a_star(context));
  check("an error among threads", passes_on_an_error(context));
  return failures;
}
