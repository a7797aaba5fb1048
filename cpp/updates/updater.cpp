#include "updates/updater.hpp"

#include <unordered_set>
#include <utility>

namespace fjsway {
namespace {

FJSWAY_VECTORISED void move_along(Node n, const double* x, double t, const double* g,
                                  double* y) noexcept {
#pragma omp simd
  for (Node u = 0; u < n; ++u) y[u] = x[u] + t * g[u];
}

}  // namespace

Updater::Updater(Context& context, const Graph& graph, Vector innate, Vector resistance,
                 SolverKind kind, const Vector* guess, Mask follows)
    : graph_(graph),
      innate_(std::move(innate)),
      resistance_(std::move(resistance)),
      opinions_(guess ? *guess : innate_),
      links_(graph),
      follows_(std::move(follows)),
      solver_(graph, innate_, kind),
      columns_(graph, kind),
      peak_(solver_.scale()) {
  rebase(context);
}

void Updater::rebase(Context& context) {
  singular_.assign(graph_.size(), false);
  resisting_.clear();
  if (std::find(resistance_.begin(), resistance_.end(), 0.0) != resistance_.end()) count_groups();
  columns_current_ = false;
  resolve(context);
}

// Finding them is a good part of a solve, which has no need of them while everyone resists.
void Updater::count_groups() {
  const ClosedGroups& groups = graph_.closed_groups();
  resisting_.reserve(groups.count());
  for (auto group = static_cast<Node>(resisting_.size()); group < groups.count(); ++group) {
    resisting_.push_back(groups.resisting(group, resistance_));
    if (resisting_[group] > 0 || groups.members(group).size() == 1) continue;
    for (const Node u : groups.members(group)) singular_[u] = true;
  }
}

void Updater::resolve(Context& context) {
  solver_.guess(opinions_);
  opinions_ = solver_.equilibrium(context, resistance_, kTight);
}

Columns& Updater::columns(Context& context) {
  if (!columns_current_) {
    count_groups();
    const ClosedGroups& groups = graph_.closed_groups();
    Vector pinned = resistance_;
    for (Node group = 0; group < groups.count(); ++group) {
      const auto members = groups.members(group);
      if (resisting_[group] == 0 || members.size() == 1) pinned[members[0]] = 1;
    }
    columns_.rebase(context, pinned, solver_.system());
    columns_current_ = true;
  }
  columns_.reserve(context);
  return columns_;
}

std::vector<Edit> Updater::edits_for(Link link, bool both) const {
  const auto edit = [&](Link way) {
    const Node u = way.listener;
    const double classic = 1 / (1 + links_.degree_after(way).total);
    return Edit{u, follows_[u] ? classic : resistance_[u], innate_[u], way};
  };
  if (both && link.listener != link.speaker) return {edit(link), edit(link.reversed())};
  return {edit(link)};
}

Updater::Equation Updater::equation(Node u, double resistance, const Link* link) const {
  Equation result{u, link, graph_.others_share(u), 1, 0, 0};
  if (link || links_.edited(u)) {
    const Links::Degree degree = link ? links_.degree_after(*link) : links_.degree(u);
    result.others = degree.speakers > 0 ? degree.others / degree.total : 0;
    result.total = degree.total;
  }
  if (result.others > 0) {
    const double pivot = resistance + (1 - resistance) * result.others;
    result.slack = resistance / pivot;
    result.coupling = (1 - resistance) / pivot;
  }
  return result;
}

double Updater::pivot(Node u) const {
  return resistance_[u] + (1 - resistance_[u]) * equation(u, resistance_[u]).others;
}

// Calls visit(v, weight) for the equation's entries in I − M.
template <class Visit>
void Updater::over_row(const Equation& equation, Visit visit) const {
  if (equation.coupling == 0) return;
  if (const Link* link = equation.link; equation.total > 0) {
    const double factor = equation.coupling / equation.total;
    if (link && link->weight > 0 && link->speaker != link->listener)
      visit(link->speaker, factor * link->weight);
    return links_.over_speakers(equation.node, [&](Node v, double weight) {
      if (!link || v != link->speaker) visit(v, factor * weight);
    });
  }
  const Rows& out = graph_.out();
  const double factor = equation.coupling * graph_.scale(equation.node);
  for (Node e = out.start[equation.node]; e < out.start[equation.node + 1]; ++e) {
    visit(out.column[e], factor * out.weight_at(e));
  }
}

// The t that satisfies the new equation. g peaks at the node, so nothing cancels in the
// denominator.
Updater::Move Updater::move(const Equation& next, double innate, const double* x,
                            const double* g) const {
  const double own = x[next.node], peak = g[next.node];
  double residual = next.slack * (innate - own), denominator = next.slack * peak;
  over_row(next, [&](Node v, double weight) {
    residual += weight * (x[v] - own);
    denominator += weight * (peak - g[v]);
  });
  return {residual / denominator, denominator,
          denominator > std::max(1 / tuning.most_growth, peak / tuning.most_drift)};
}

double Updater::step(Node u, Setting setting, const double* g) const {
  return move(equation(u, setting.resistance), setting.innate, opinions_.data(), g).t;
}

RankOne Updater::rank_one(const Equation& next, double denominator, const double* g) const {
  Equation now = equation(next.node, resistance_[next.node]);
  RankOne change{next.node, {}, 0, denominator, Vector(g, g + graph_.size())};
  if (!next.link) {
    if (now.slack < 0.9) change.ratio = 1 - next.coupling / now.coupling;
    now.coupling -= next.coupling;
  } else {
    over_row(next, [&](Node v, double weight) { change.row.emplace_back(v, -weight); });
  }
  over_row(now, [&](Node v, double weight) { change.row.emplace_back(v, weight); });
  return change;
}

Updater::GroupEffect Updater::group_effect(Node u, double resistance) const {
  const Node group = graph_.closed_groups().of(u);
  if (group == ClosedGroups::kNone || graph_.others_share(u) == 0) return GroupEffect::none;
  if (singular_[u]) return GroupEffect::anchors;
  const bool last = resisting_[group] == 1 && resistance_[u] > 0;
  return last && resistance == 0 ? GroupEffect::makes_singular : GroupEffect::none;
}

// Whether the last edit, after the others, changes a closed group with no resistance or makes one.
// A new one would hold the node, which could then reach no one who resists.
bool Updater::disturbs_a_group(std::span<const Edit> edits) const {
  const Edit& last = edits.back();
  if (singular_[last.node]) return true;
  if (last.resistance > 0) return false;
  if (!rewired() && edits.size() == 1 && !last.link) {
    return group_effect(last.node, 0) != GroupEffect::none;
  }
  std::vector<Node> reached{last.node};
  std::unordered_set<Node> seen{last.node};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const Node u = reached[i];
    const auto edit =
        std::find_if(edits.begin(), edits.end(), [u](const Edit& e) { return e.node == u; });
    const Equation now = edit == edits.end()
                             ? equation(u, resistance_[u])
                             : equation(u, edit->resistance, edit->link ? &*edit->link : nullptr);
    if (now.slack > 0 || singular_[u]) return false;
    over_row(now, [&](Node v, double) {
      if (seen.insert(v).second) reached.push_back(v);
    });
  }
  return true;
}

// Only a compiled graph scales a row whose sum could overflow, or whose shares could vanish.
bool Updater::too_uneven(const Edit& edit) const {
  if (!edit.link) return false;
  const auto [others, total, speakers] = links_.degree_after(*edit.link);
  return speakers > 0 && !(others > 1e-100 && total < 1e100);
}

// Opinions that shrink a long way would be left with errors of their old size.
bool Updater::shrinks_all(const Edit& edit) const {
  if (edit.innate == innate_[edit.node]) return false;
  for (Node u = 0; u < graph_.size(); ++u) {
    if (tuning.most_growth * std::abs(u == edit.node ? edit.innate : innate_[u]) >= peak_)
      return false;
  }
  return true;
}

bool Updater::follow(Context& context, std::span<const Edit> edits, Vector& opinions,
                     std::vector<RankOne>* updates) {
  count_groups();
  std::vector<RankOne> pending;
  Vector corrected;
  opinions.resize(graph_.size());
  for (std::size_t i = 0; i < edits.size(); ++i) {
    const auto& [u, resistance, innate, link] = edits[i];
    if (too_uneven(edits[i])) return false;
    if (disturbs_a_group(edits.first(i + 1)) || shrinks_all(edits[i])) return false;
    const double* g = columns(context).column(context, u);
    if (!pending.empty()) {
      corrected.assign(g, g + graph_.size());
      for (const RankOne& change : pending) change.apply(0, corrected.data());
      g = corrected.data();
    }
    const Equation next = equation(u, resistance, link ? &*link : nullptr);
    const double* x = i == 0 ? opinions_.data() : opinions.data();
    const auto [t, denominator, accurate] = move(next, innate, x, g);
    if (!accurate) return false;
    move_along(graph_.size(), x, t, g, opinions.data());
    if ((updates || i + 1 < edits.size()) && (link || resistance != resistance_[u])) {
      if (denominator > tuning.most_growth) return false;
      pending.push_back(rank_one(next, denominator, g));
    }
  }
  if (updates) *updates = std::move(pending);
  return true;
}

std::optional<double> Updater::lone_step(Node u, Setting setting, const double* g) const {
  const Edit edit{u, setting.resistance, setting.innate, std::nullopt};
  if (disturbs_a_group({&edit, 1}) || shrinks_all(edit)) return std::nullopt;
  const Move found = move(equation(u, setting.resistance), setting.innate, opinions_.data(), g);
  return found.accurate ? std::optional(found.t) : std::nullopt;
}

bool Updater::preview(Context& context, std::span<const Edit> edits, Vector& opinions) {
  return follow(context, edits, opinions, nullptr);
}

bool Updater::keep(Context& context, std::span<const Edit> edits) {
  if (columns_current_ && columns_.stale()) return false;
  Vector opinions;
  std::vector<RankOne> updates;
  if (!follow(context, edits, opinions, &updates)) return false;
  const bool reopined = std::any_of(edits.begin(), edits.end(), [&](const Edit& edit) {
    return edit.innate != innate_[edit.node];
  });
  Vector innate;
  if (reopined) {
    innate = innate_;
    for (const Edit& edit : edits) innate[edit.node] = edit.innate;
  }
  columns_.reserve(context, updates.size());
  for (const Edit& edit : edits) {
    if (edit.link) links_.set(*edit.link);
  }
  if (reopined) solver_.set_innate(innate_ = std::move(innate));
  peak_ = std::max(peak_, solver_.scale());
  for (const Edit& edit : edits) {
    const Node group = graph_.closed_groups().of(edit.node);
    const double before = std::exchange(resistance_[edit.node], edit.resistance);
    if (group != ClosedGroups::kNone) resisting_[group] += (edit.resistance > 0) - (before > 0);
  }
  for (RankOne& change : updates) columns_.update(std::move(change));
  opinions_ = std::move(opinions);
  ++changes_;
  return true;
}

void Updater::accept(Context& context, Node u, Setting setting) {
  const Edit edit{u, setting.resistance, setting.innate, std::nullopt};
  if (keep(context, {&edit, 1})) return;
  resistance_[u] = setting.resistance;
  if (std::exchange(innate_[u], setting.innate) != setting.innate) solver_.set_innate(innate_);
  peak_ = std::max(peak_, solver_.scale());
  rebase(context);
}

}  // namespace fjsway
