#include "graph/balance.hpp"

#include <cmath>

namespace fjsway {

Balance::Balance(const Rows& out, const Rows& in) : exists(&out == &in) {
  constexpr double kMismatch = 1e-9, kRange = 1e7;  // beyond which single precision could overflow
  if (exists || out.start != in.start || out.column != in.column) return;
  Vector factor(out.size(), 0);
  std::vector<Node> reached;
  std::size_t next = 0;
  for (Node root = 0; root < out.size(); ++root) {
    if (factor[root] > 0) continue;
    factor[root] = 1;
    for (reached.push_back(root); next < reached.size(); ++next) {
      const Node u = reached[next];
      for (Node e = out.start[u]; e < out.start[u + 1]; ++e) {
        const double wanted = factor[u] * out.weight_at(e) / in.weight_at(e);
        double& found = factor[out.column[e]];
        if (found == 0) found = wanted, reached.push_back(out.column[e]);
        if (!(std::abs(found - wanted) <= kMismatch * wanted)) return;
        if (!(found > 1 / kRange && found < kRange)) return;
      }
    }
  }
  exists = true;
  for (const double d : factor) of_columns.push_back(1 / d);
  of_rows = std::move(factor);
}

}  // namespace fjsway
