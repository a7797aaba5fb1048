// The dynamic program for hierarchies.
#include "bindings/common.hpp"
#include "tree/knapsack.hpp"
#include "tree/priced.hpp"
#include "tree/splice.hpp"

namespace fjsway::bindings {
namespace {

using Ratio = std::pair<tree::Profit, tree::Profit>;

tree::Layout laid_out(const tree::Hierarchy& hierarchy, Node needed, double high, double low) {
  if (needed < 1 || needed > hierarchy.task().size() || !(low <= high)) {
    throw std::invalid_argument("the quota does not fit the hierarchy");
  }
  return {hierarchy, {needed, high, low}};
}

// Like any ceiling, it is short of the truth by no more than the task's error.
Array<double> tree_ceiling(const tree::Layout& layout) {
  const Task& task = layout.hierarchy().task();
  const double allowed = task.error();
  Vector opinions = layout.hierarchy().opinions(true);
  for (Node u = 0; u < task.size(); ++u) opinions[u] += std::max(layout.errors()[u] - allowed, 0.0);
  return outward(task.graph, opinions);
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
auto at_price(const tree::Layout& layout, Ratio ratio, std::size_t width,
              tree::Allowance& allowance, const py::object& run) {
  if (width < 1 || width > tree::kMaxWidth) throw std::invalid_argument("no such width");
  const tree::Price price = checked_price(layout, ratio);
  return released(run,
                  [&](Context& context) { return pass(context, layout, price, width, allowance); });
}

tree::Plan spliced(const tree::Layout& layout, const tree::Plan& under, const tree::Plan& over,
                   tree::Allowance& allowance, const py::object& run) {
  return released(run, [&](Context& context) {
    return tree::splice(context, layout, checked_plan(layout, under), checked_plan(layout, over),
                        allowance);
  });
}

// The exact program, pruned by a bound on the profit; or with a guide, a narrow band of it.
// Only the first counts doubtful votes, so that its failure is a proof.
std::optional<tree::Plan> sifted(const tree::Layout& layout, Ratio ratio, tree::Profit bound,
                                 Cost cap, Node max_swing, const tree::Plan* guide,
                                 std::size_t rows, tree::Allowance& allowance,
                                 const py::object& run) {
  if (cap < 0 || cap > layout.dearest() || (guide && rows < 1)) {
    throw std::invalid_argument("the quota does not fit the hierarchy");
  }
  const tree::Price price = checked_price(layout, ratio);
  const tree::Profit slack = bound - price.profit(layout.quota().needed, cap);
  if (slack < 0) return std::nullopt;
  tree::Sieve sieve(price, slack);
  if (guide) sieve.follow(layout.partial_costs(checked_plan(layout, *guide)), rows);
  return released(run, [&](Context& context) {
    const auto found = tree::cheapest(context, layout, {cap, max_swing, !guide}, allowance, sieve);
    return found ? std::optional(layout.plan_of(*found)) : std::nullopt;
  });
}

}  // namespace

void bind_tree(py::module_& module) {
  py::register_exception<tree::TooLarge>(module, "TooLarge");
  py::register_exception<tree::OutOfTime>(module, "OutOfTime");

  py::class_<tree::Hierarchy>(module, "Hierarchy")
      .def(py::init<const Task&>(), py::keep_alive<1, 2>());

  py::class_<tree::Allowance>(module, "Allowance")
      .def(py::init<std::size_t, double>())
      .def_readwrite("work", &tree::Allowance::work);

  py::class_<tree::Plan>(module, "Plan")
      .def_readonly("cost", &tree::Plan::cost)
      .def_readonly("votes", &tree::Plan::votes)
      .def_readonly("wins", &tree::Plan::wins);

  py::class_<tree::Layout>(module, "Layout")
      .def(py::init(&laid_out), py::keep_alive<1, 2>())
      .def_property_readonly("needed",
                             [](const tree::Layout& layout) { return layout.quota().needed; })
      .def_property_readonly("unit", &tree::Layout::unit)
      .def_property_readonly("dearest", &tree::Layout::dearest)
      .def_property_readonly("error",
                             [](const tree::Layout& layout) {
                               return *std::max_element(layout.errors().begin(),
                                                        layout.errors().end());
                             })
      .def("ceiling", &tree_ceiling)
      .def("idle", &tree::Layout::idle)
      .def("utmost", &tree::Layout::utmost)
      .def("recounted",
           [](const tree::Layout& layout, const tree::Plan& plan) {
             return layout.evaluate(checked_plan(layout, plan).choices);
           })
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
