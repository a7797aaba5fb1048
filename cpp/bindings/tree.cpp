// The dynamic program for hierarchies.
#include "bindings/common.hpp"
#include "tree/knapsack.hpp"
#include "tree/priced.hpp"
#include "tree/splice.hpp"

namespace fjsway::bindings {
namespace {

using Ratio = std::pair<tree::Profit, tree::Profit>;

auto cheapest(const tree::Hierarchy& hierarchy, Node needed, double low, double high, Cost cap,
              Node max_swing, tree::Limits& limits, const py::object& run) {
  if (needed < 1 || needed > hierarchy.task().size() || cap < 0 || !(low <= high)) {
    throw std::invalid_argument("the goal does not fit the hierarchy");
  }
  const auto found = released(run, [&](Context& context) {
    return tree::cheapest(context, hierarchy, {needed, low, high, cap, max_swing}, limits);
  });
  return found ? std::optional(outward_changes(hierarchy.task().graph, *found)) : std::nullopt;
}

// Sums of a few profits must fit in 63 bits.
tree::Price checked_price(const tree::Layout& layout, Ratio ratio) {
  constexpr tree::Profit kMost = tree::Profit{1} << 60;
  const auto [vote, cost] = ratio;
  if (vote < 1 || cost < 1 || vote > kMost / layout.hierarchy().task().size() ||
      layout.dearest() > kMost / cost) {
    throw std::invalid_argument("the price is out of range");
  }
  return {vote, cost};
}

const tree::Plan& checked_plan(const tree::Layout& layout, const tree::Plan& plan) {
  bool fits = plan.choices.size() == layout.size();
  for (std::size_t i = 0; fits && i < layout.size(); ++i) {
    fits = plan.choices[i] == 0 || plan.choices[i] < layout.choices(i).size();
  }
  if (!fits) throw std::invalid_argument("the plan is for another hierarchy");
  return plan;
}

template <auto pass>
auto at_price(const tree::Layout& layout, Ratio ratio, std::size_t width, tree::Limits& limits,
              const py::object& run) {
  if (width < 1 || width > tree::kMaxWidth) throw std::invalid_argument("no such width");
  const tree::Price price = checked_price(layout, ratio);
  return released(run,
                  [&](Context& context) { return pass(context, layout, price, width, limits); });
}

tree::Plan spliced(const tree::Layout& layout, const tree::Plan& under, const tree::Plan& over,
                   tree::Limits& limits, const py::object& run) {
  return released(run, [&](Context& context) {
    return tree::splice(context, layout, checked_plan(layout, under), checked_plan(layout, over),
                        limits);
  });
}

// The exact program, pruned by a bound on the profit; or with a guide, a narrow band of it.
// Only the first counts doubtful votes, so that its failure is a proof.
std::optional<tree::Plan> sifted(const tree::Layout& layout, Ratio ratio, tree::Profit bound,
                                 Cost cap, Node max_swing, const tree::Plan* guide,
                                 std::size_t rows, tree::Limits& limits, const py::object& run) {
  if (cap < 0 || cap > layout.dearest() || (guide && rows < 1)) {
    throw std::invalid_argument("the goal does not fit the hierarchy");
  }
  const Task& task = layout.hierarchy().task();
  const tree::Price price = checked_price(layout, ratio);
  const tree::Profit slack = bound - price.profit(task.needed, cap);
  if (slack < 0) return std::nullopt;
  tree::Sieve sieve(price, slack);
  if (guide) sieve.follow(layout.partial_costs(checked_plan(layout, *guide)), rows);
  return released(run, [&](Context& context) {
    const tree::Goal goal{task.needed, task.bar, task.bar, cap, max_swing, layout.errors(), !guide};
    const auto found = tree::cheapest(context, layout.hierarchy(), goal, limits, &sieve);
    return found ? std::optional(layout.plan_of(*found)) : std::nullopt;
  });
}

}  // namespace

void bind_tree(py::module_& module) {
  py::register_exception<tree::TooLarge>(module, "TooLarge");
  py::register_exception<tree::OutOfTime>(module, "OutOfTime");

  py::class_<tree::Hierarchy>(module, "Hierarchy")
      .def(py::init<const Task&>(), py::keep_alive<1, 2>())
      .def("cheapest", &cheapest)
      .def("ceiling", [](const tree::Hierarchy& hierarchy) {
        return outward(hierarchy.task().graph, hierarchy.opinions(true));
      });

  py::class_<tree::Limits>(module, "Allowance")
      .def(py::init<std::size_t, double>())
      .def_readwrite("work", &tree::Limits::work);

  py::class_<tree::Plan>(module, "Plan")
      .def_readonly("cost", &tree::Plan::cost)
      .def_readonly("votes", &tree::Plan::votes);

  py::class_<tree::Layout>(module, "Layout")
      .def(py::init<const tree::Hierarchy&>(), py::keep_alive<1, 2>())
      .def_property_readonly("unit", &tree::Layout::unit)
      .def_property_readonly("dearest", &tree::Layout::dearest)
      .def("idle", &tree::Layout::idle)
      .def("utmost", &tree::Layout::utmost)
      .def("profitable_plan", &at_price<tree::profitable_plan>)
      .def("profit_bound", &at_price<tree::profit_bound>)
      .def("splice", &spliced)
      .def("cheapest", &sifted)
      .def("changes", [](const tree::Layout& layout, const tree::Plan& plan) {
        return outward_changes(layout.hierarchy().task().graph,
                               layout.stooges(checked_plan(layout, plan)));
      });
}

}  // namespace fjsway::bindings
