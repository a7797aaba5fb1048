#include "graph/links.hpp"

namespace fjsway {

double Links::weight(Node listener, Node speaker) const {
  const auto edit = edited(listener) ? edits_.find({listener, speaker}) : edits_.end();
  if (edit != edits_.end()) return edit->second;
  if (listener == speaker) return graph_.loop(listener);
  const Rows& out = graph_.out();
  Node e = out.start[listener];
  // A binary search without branches, which no processor could predict.
  for (Node left = out.degree(listener); left > 1; left -= left / 2)
    e += out.column[e + left / 2] <= speaker ? left / 2 : 0;
  const bool found = out.degree(listener) > 0 && out.column[e] == speaker;
  return found ? graph_.unit(listener) * out.weight_at(e) : 0;
}

Links::Degree Links::degree_after(Link link) const {
  const Node u = link.listener;
  const bool loop = u == link.speaker;
  const double old = loop ? 0 : weight(u, link.speaker);
  Degree after = degree(u);
  after.others -= old, after.speakers -= old > 0;
  if (after.others < 16 * old) {  // the difference may have lost digits
    after.others = 0;
    over_speakers(u, [&](Node v, double w) { after.others += v == link.speaker ? 0 : w; });
  }
  if (!loop && link.weight > 0) after.others += link.weight, ++after.speakers;
  after.total = after.others + (loop ? link.weight : weight(u, u)) + graph_.self_weight();
  return after;
}

void Links::set(Link link) {
  const Node u = link.listener, v = link.speaker;
  const double old = weight(u, v), back = weight(v, u);
  const auto edit = [&](Overlay& overlay, Node node, Node other, auto over_row) -> Row& {
    overlay.slot.resize(graph_.size(), -1);
    if (overlay.slot[node] < 0) {
      overlay.rows.emplace_back();
      overlay.slot[node] = static_cast<Node>(overlay.rows.size()) - 1;
    }
    Row& row = overlay.rows[overlay.slot[node]];
    if (u != v && old > 0) {
      if (Row all{{}, /*whole=*/true}; !row.whole) {
        over_row([&](Node w, double weight) { all.entries.emplace_back(w, weight); });
        row = std::move(all);
      }
      row.entries.erase(std::find_if(row.entries.begin(), row.entries.end(),
                                     [&](const auto& entry) { return entry.first == other; }));
    }
    if (u != v && link.weight > 0) row.entries.emplace_back(other, link.weight);
    return row;
  };
  const Degree after = degree_after(link);
  edit(speakers_, u, v, [&](auto visit) { over_speakers(u, visit); }).degree = after;
  edit(listeners_, v, u, [&](auto visit) { over_listeners(v, visit); });
  if (u != v) one_way_edits_ += (link.weight != back) - (old != back);
  edits_[{u, v}] = link.weight;
}

}  // namespace fjsway
