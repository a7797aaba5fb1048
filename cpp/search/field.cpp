#include "search/field.hpp"

namespace fjsway::search {

constexpr double kEntryWork = 7;  // measured for a push; a node that it touches takes twice as much

static int turned(float from, float to) { return (to > 0) - (from > 0); }

Field::Field(const Task& task, const Parameters& parameters, const Solution& from,
             const Vector& before, bool choosing, double move_work)
    : task_(task),
      parameters_(parameters),
      in_(task.graph.in()),
      unit_(task.spread()),
      centre_(task.goal.opinion_to_pass(from.level)),
      most_entries_(static_cast<std::size_t>(move_work / (3 * kEntryWork))),
      roles_(from.roles),
      cells_(task.size()),
      to_others_(task.size()),
      bulk_(task.size()),
      owed_(task.size()),
      scratch_(task.size()),
      tally_(electorate_, before, from.opinions, centre_, choosing),
      touched_(task.size() + 1) {
  for (Node u = 0; u < task.size(); ++u)
    to_others_[u] = static_cast<float>(std::min(task.graph.to_others(u), 1e30));
  for (Node u = 0; u < task.size(); ++u) {
    float loudest = 1e-6f;
    for (Node e = in_.start[u]; e < in_.start[u + 1]; ++e) loudest = std::max(loudest, share(e));
    // Many listeners are dear to tell, and the adjoint prices their average well.
    bulk_[u] = static_cast<float>(std::sqrt(in_.degree(u))) / loudest;
    set_line(u, Role{roles_[u]});
    const double heard = task.graph.heard_from_others(u, from.opinions.data());
    cells_[u].heard = static_cast<float>((heard - centre_) / unit_);
    cells_[u].voter = electorate_.weight(u) > 0;
  }
}

void Field::set_line(Node u, Role role) {
  Setting setting = task_.setting(u, role);
  setting.innate = (setting.innate - centre_) / unit_;
  const Line line(setting, task_.graph.others_share(u));
  cells_[u].own = static_cast<float>(line.own);
  cells_[u].slope = static_cast<float>(line.slope);
}

Vector Field::opinions() const {
  Vector x(task_.size());
  for (Node u = 0; u < task_.size(); ++u) x[u] = centre_ + unit_ * cells_[u].opinion();
  return x;
}

float Field::smoothed(float opinion) const {
  return std::clamp(0.5f + opinion * sharpness_, 0.0f, 1.0f);
}

void Field::refresh(float width) {
  const Graph& graph = task_.graph;
  const Node n = task_.size();
  sharpness_ = 1 / width;
  for (Node u = 0; u < n; ++u) scratch_[u] = cells_[u].opinion();
  for (int sweep = 0; sweep < 2; ++sweep) {
    for (Node u = 0; u < n; ++u) {
      if (graph.others_share(u) == 0) continue;
      Cell& cell = cells_[u];
      const auto heard = [&](auto term) {
        return sum_terms<float>(graph.out().start[u], graph.out().start[u + 1], term);
      };
      cell.heard =
          static_cast<float>(graph.to_others(u) * graph.out().with_terms(scratch_.data(), heard));
      scratch_[u] = cell.opinion();
    }
  }
  tally_.reset(electorate_.shortfalls_if([&](Node u) { return scratch_[u] > 0; }));
  // The votes that a rise in what a node hears brings, at the node and beyond it.
  const float reach = sharpness_ / parameters_.adjoint_widths;
  const auto yield = [&](Node u) {
    const Cell& cell = cells_[u];
    const float density = reach * std::max(0.0f, 1 - std::abs(cell.opinion()) * reach);
    return cell.slope * (weight(u) * density + cell.downstream);
  };
  for (Node u = 0; u < n; ++u) {
    owed_[u] = 0;
    scratch_[u] = yield(u);
  }
  for (int sweep = 0; sweep < 2; ++sweep) {
    for (Node u = n - 1; u >= 0; --u) {
      const auto term = [&](Node e) { return share(e) * scratch_[in_.column[e]]; };
      cells_[u].downstream = sum_terms<float>(in_.start[u], in_.start[u + 1], term);
      scratch_[u] = yield(u);
      cells_[u].limit = parameters_.push_tolerance *
                        std::min(width * bulk_[u], 1 / (cells_[u].downstream + 1e-9f));
    }
  }
  work_ += 9 * graph.product_work();
}

// Empties the queue. What is in it at first is pushed whatever that costs. Nodes that are left with
// an untold change stay in `touched_`.
void Field::spread() {
  Cell* const cells = cells_.data();
  const Node* const listener = in_.column.data();
  const double* const weights = in_.weight.empty() ? nullptr : in_.weight.data();
  const float* const to_others = to_others_.data();
  Node* const touched = touched_.data();
  const std::size_t first = queue_.size();
  std::size_t count = touched_count_, entries = 0;
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    const Node u = queue_[next];
    cells[u].queued = false;
    if (next >= first && entries + in_.degree(u) > most_entries_) continue;
    const float told = std::exchange(cells[u].untold, 0.0f);
    const Node end = in_.start[u + 1];
    entries += end - in_.start[u] + 4;
    for (Node e = in_.start[u]; e < end; ++e) {
      const Node v = listener[e];
      Cell& cell = cells[v];
      touched[count] = v;
      count += !std::exchange(cell.touched, true);
      const float news = to_others[v] * (weights ? static_cast<float>(weights[e]) * told : told);
      cell.news += news;
      cell.untold += cell.slope * news;
      if ((std::abs(cell.untold) > cell.limit) & !cell.queued) {
        cell.queued = true;
        queue_.push_back(v);
      }
    }
  }
  queue_.clear();
  work_ += kEntryWork * static_cast<double>(entries + 2 * count);
  touched_count_ = count;
}

float Field::attempt(Node u, Role role) {
  Cell& changed = cells_[u];
  node_ = u, role_ = role, before_ = changed;
  set_line(u, role);
  changed.untold = changed.opinion() - before_.opinion();
  changed.touched = true;
  touched_[0] = u, touched_count_ = 1;
  queue_.push_back(u);
  spread();

  float gain = 0;
  const bool pooled = electorate_.districts() == 1;
  const auto count = [&](Node v, float from, float to, float beyond) {
    const float votes = weight(v) * (smoothed(to) - smoothed(from)) + beyond;
    gain += votes;
    if (!pooled) tally_.propose(v, votes, turned(from, to) * weight(v));
  };
  count(u, before_.opinion(), changed.opinion(), 0);
  for (std::size_t i = 0; i < touched_count_; ++i) {
    const Cell& cell = cells_[touched_[i]];
    const float opinion = cell.opinion();
    count(touched_[i], opinion, opinion + cell.slope * cell.news, cell.downstream * cell.untold);
  }
  work_ += 80;
  return pooled ? gain : static_cast<float>(tally_.worth());
}

void Field::drop() {
  for (std::size_t i = 0; i < touched_count_; ++i) {
    Cell& cell = cells_[touched_[i]];
    cell.news = cell.untold = 0, cell.touched = false;
  }
  cells_[node_] = before_;
}

// What has piled up untold at a node is pushed now, whatever it does to the votes.
void Field::keep() {
  roles_[node_] = role_;
  if (const int turn = turned(before_.opinion(), cells_[node_].opinion()))
    tally_.count(node_, turn * weight(node_));
  for (bool first = true; touched_count_ > 0; first = false) {
    for (std::size_t i = 0; i < touched_count_; ++i) {
      const Node u = touched_[i];
      Cell& cell = cells_[u];
      const float was = cell.opinion();
      cell.heard += std::exchange(cell.news, 0.0f);
      if (const int turn = turned(was, cell.opinion())) tally_.count(u, turn * weight(u));
      cell.touched = false;
      owed_[u] += std::exchange(cell.untold, 0.0f);
      if (first && std::abs(owed_[u]) > cell.limit) {
        cell.untold = std::exchange(owed_[u], 0.0f);
        cell.queued = cell.touched = true;
        queue_.push_back(u);
      }
    }
    touched_count_ = queue_.size();
    std::copy(queue_.begin(), queue_.end(), touched_.begin());
    if (touched_count_) spread();
  }
}

}  // namespace fjsway::search
