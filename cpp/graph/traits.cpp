#include "graph/traits.hpp"

#include <atomic>
#include <bit>
#include <stdexcept>

#include "runtime/random.hpp"

namespace fjsway {

// Each entry above the diagonal adds a hash of its pair, and each below takes it away. A symmetric
// matrix sums to 0, and any other does so with a chance of 2⁻⁶⁴.
Traits::Traits(Context& context, const Csr<Node>& matrix, double self_weight, bool mirrored)
    : degree(matrix.size) {
  constexpr double kLeastOrdinary = 1e-12, kMostOrdinary = 1e12;
  const std::invalid_argument unsound("the adjacency is not a sound CSR matrix");
  if (!matrix.has_sound_starts()) throw unsound;
  std::atomic<std::uint64_t> pattern{0}, weights{0};
  std::atomic<bool> uneven{false}, unusual{false};
  matrix.over_ranges(context, [&](Node begin, Node end) {
    std::uint64_t pairs = 0, weighted_pairs = 0;
    double least = self_weight > 0 ? self_weight : 1, most = least;
    bool differs = false, faulty = false;
    for (Node u = begin; u < end; ++u) {
      const Node first = matrix.start[u], last = matrix.start[u + 1];
      Node others = 0;
      double previous = 0;
      for (Node e = first; e < last; ++e) {
        const Node v = matrix.column[e];
        const double w = matrix.weight[e];
        faulty |= (v < 0) | (v >= matrix.size) | !(w > 0);
        least = std::min(least, w), most = std::max(most, w);
        if (v == u) continue;
        differs |= (others++ > 0) & (w != previous);
        previous = w;
        if (mirrored) continue;
        const std::uint64_t low = std::min(u, v), high = std::max(u, v), sign = (u < v) * 2 - 1;
        const std::uint64_t pair = Random(low << 32 | high).next();
        pairs += sign * pair;
        weighted_pairs += sign * Random(pair + std::bit_cast<std::uint64_t>(w)).next();
      }
      degree[u] = others;
    }
    if (faulty) throw unsound;
    if (most == kInfinity)
      throw std::invalid_argument("repeated edges add up to an infinite weight");
    pattern += pairs, weights += weighted_pairs;
    if (differs) uneven = true;
    if (least < kLeastOrdinary || most > kMostOrdinary) unusual = true;
  });
  symmetric_pattern = pattern == 0;
  symmetric_weights = symmetric_pattern && weights == 0;
  level_rows = !uneven;
  extreme = unusual;
}

}  // namespace fjsway
