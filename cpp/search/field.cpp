#include "search/field.hpp"

#include <utility>

namespace fjsway::search {

Field::Field(const Task& task)
    : task_(task),
      in_(task.graph.in()),
      unit_(task.spread()),
      cells_(task.size()),
      to_others_(task.size()),
      bulk_(task.size()),
      owed_(task.size()),
      stirred_(task.size()),
      scratch_(task.size()),
      touched_(task.size() + 1) {
  for (Node u = 0; u < task.size(); ++u)
    to_others_[u] = static_cast<float>(std::min(task.graph.to_others(u), 1e30));
  for (Node u = 0; u < task.size(); ++u) {
    float loudest = 1e-6f;
    for (Node e = in_.start[u]; e < in_.start[u + 1]; ++e) loudest = std::max(loudest, share(e));
    // Many listeners are dear to tell, and the adjoint prices their average well.
    bulk_[u] = static_cast<float>(std::sqrt(in_.degree(u))) / loudest;
  }
}

void Field::set_line(Node u, Role role) {
  Setting setting = task_.setting(u, role);
  setting.innate = (setting.innate - centre_) / unit_;
  const Line line(setting, task_.graph.others_share(u));
  cells_[u].own = static_cast<float>(line.own);
  cells_[u].slope = static_cast<float>(line.slope);
}

void Field::load(const Roles& roles, const Vector& opinions, double centre) {
  roles_ = roles;
  centre_ = centre;
  votes_ = 0;
  for (Node u = 0; u < task_.size(); ++u) {
    set_line(u, Role{roles[u]});
    const double heard = task_.graph.heard_from_others(u, opinions.data());
    cells_[u].heard = static_cast<float>((heard - centre) / unit_);
    cells_[u].voter = task_.goal.electorate().weight(u);
    votes_ += cells_[u].voter && cells_[u].opinion() > 0;
    owed_[u] = 0;
  }
  work_ += 2 * task_.graph.product_work();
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
  votes_ = 0;
  // The votes that a rise in what a node hears brings, at the node and beyond it.
  const float reach = sharpness_ / tuning.adjoint_widths;
  const auto yield = [&](const Cell& cell) {
    const float density = reach * std::max(0.0f, 1 - std::abs(cell.opinion()) * reach);
    return cell.slope * (cell.voter * density + cell.downstream);
  };
  for (Node u = 0; u < n; ++u) {
    votes_ += cells_[u].voter && scratch_[u] > 0;
    owed_[u] = 0;
    scratch_[u] = yield(cells_[u]);
  }
  for (int sweep = 0; sweep < 2; ++sweep) {
    for (Node u = n - 1; u >= 0; --u) {
      const auto term = [&](Node e) { return share(e) * scratch_[in_.column[e]]; };
      cells_[u].downstream = sum_terms<float>(in_.start[u], in_.start[u + 1], term);
      scratch_[u] = yield(cells_[u]);
      cells_[u].limit = std::min(tuning.push_tolerance * width * bulk_[u],
                                 tuning.most_unpriced / (cells_[u].downstream + 1e-9f));
    }
  }
  work_ += 9 * graph.product_work();
}

// Empties the queue. Nodes that are left with an untold change stay in `touched_`.
void Field::spread(std::size_t most_pushes) {
  Cell* const cells = cells_.data();
  const Node* const listener = in_.column.data();
  const double* const weight = in_.weight.empty() ? nullptr : in_.weight.data();
  const float* const to_others = to_others_.data();
  Node* const touched = touched_.data();
  std::size_t count = touched_count_, entries = 0;
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    const Node u = queue_[next];
    cells[u].queued = false;
    if (next >= most_pushes) continue;
    const float told = std::exchange(cells[u].untold, 0.0f);
    const Node end = in_.start[u + 1];
    entries += end - in_.start[u] + 4;
    for (Node e = in_.start[u]; e < end; ++e) {
      const Node v = listener[e];
      Cell& cell = cells[v];
      touched[count] = v;
      count += !std::exchange(cell.touched, true);
      const float news = to_others[v] * (weight ? static_cast<float>(weight[e]) * told : told);
      cell.news += news;
      cell.untold += cell.slope * news;
      if ((std::abs(cell.untold) > cell.limit) & !cell.queued) {
        cell.queued = true;
        queue_.push_back(v);
      }
    }
  }
  queue_.clear();
  work_ += 7.0 * static_cast<double>(entries + 2 * count);
  touched_count_ = count;
}

float Field::attempt(Node u, Role role) {
  Cell& changed = cells_[u];
  node_ = u, role_ = role, before_ = changed;
  set_line(u, role);
  changed.untold = changed.opinion() - before_.opinion();
  changed.touched = true;
  stirred_[u] = 0;
  touched_[0] = u, touched_count_ = 1;
  queue_.push_back(u);
  spread(tuning.most_pushes);

  float gain = changed.voter * (smoothed(changed.opinion()) - smoothed(before_.opinion()));
  for (std::size_t i = 0; i < touched_count_; ++i) {
    const Cell& cell = cells_[touched_[i]];
    const float opinion = cell.opinion();
    gain += cell.voter * (smoothed(opinion + cell.slope * cell.news) - smoothed(opinion)) +
            cell.downstream * cell.untold;
  }
  work_ += 80;
  return gain;
}

void Field::drop() {
  for (std::size_t i = 0; i < touched_count_; ++i) {
    Cell& cell = cells_[touched_[i]];
    cell.news = cell.untold = 0, cell.touched = false;
  }
  cells_[node_] = before_;
}

void Field::take_news(Cell& cell) {
  const bool voted = cell.opinion() > 0;
  cell.heard += std::exchange(cell.news, 0.0f);
  votes_ += cell.voter * ((cell.opinion() > 0) - voted);
  cell.touched = false;
}

// What has piled up untold at a node is pushed now, whatever it does to the votes.
void Field::keep() {
  roles_[node_] = role_;
  votes_ += before_.voter * ((cells_[node_].opinion() > 0) - (before_.opinion() > 0));
  for (bool first = true; touched_count_ > 0; first = false) {
    for (std::size_t i = 0; i < touched_count_; ++i) {
      const Node u = touched_[i];
      Cell& cell = cells_[u];
      stirred_[u] += std::abs(cell.news) * sharpness_;
      take_news(cell);
      owed_[u] += std::exchange(cell.untold, 0.0f);
      if (first && std::abs(owed_[u]) > cell.limit) {
        cell.untold = std::exchange(owed_[u], 0.0f);
        cell.queued = cell.touched = true;
        queue_.push_back(u);
      }
    }
    touched_count_ = queue_.size();
    std::copy(queue_.begin(), queue_.end(), touched_.begin());
    if (touched_count_) spread(touched_count_ + tuning.most_pushes);
  }
}

}  // namespace fjsway::search
