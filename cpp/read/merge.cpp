#include "read/merge.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>

namespace fjsway::read {
namespace {

// A key holds an entry's row, then its column, and last whether it mirrors the edge as listed.
struct UnitEntry {
  std::uint64_t key;
  static constexpr double weight = 1;

  static UnitEntry of(std::uint64_t key, const double*, std::size_t) { return {key}; }
};
struct WeightedEntry {
  std::uint64_t key;
  double weight;

  static WeightedEntry of(std::uint64_t key, const double* weights, std::size_t edge) {
    return {key, weights[edge]};
  }
};

// A stable radix sort by 3 × `width` bits of the keys, from the second on.
template <class Entry>
void sort_entries(std::span<Entry> entries, int width, RawBuffer<Entry>& spare) {
  const std::uint64_t mask = (std::uint64_t{1} << width) - 1;
  std::vector<std::uint32_t> places(3 * (mask + 1));
  std::uint32_t *const low = places.data(), *const middle = low + mask + 1,
                       *const high = middle + mask + 1;
  spare.resize(entries.size());
  std::span<Entry> from = spare, to = entries;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const std::uint64_t key = (from[i] = entries[i]).key >> 1;
    ++low[key & mask], ++middle[key >> width & mask], ++high[key >> 2 * width & mask];
  }
  for (int pass = 0; pass < 3; ++pass, std::swap(from, to)) {
    std::uint32_t* const next = low + pass * (mask + 1);
    const int shift = 1 + pass * width;
    std::exclusive_scan(next, next + mask + 1, next, std::uint32_t{0});
    for (const Entry entry : from) to[next[entry.key >> shift & mask]++] = entry;
  }
}

// Entries are dealt into buckets of neighbouring rows, which are then sorted inside the cache.
template <class Entry>
class Merger {
 public:
  Merger(Context& context, const Listed& edges)
      : context_(context), edges_(edges), bits_(std::bit_width(std::uint32_t(edges.size))) {
    const double wanted =
        std::min((edges.count * (2 - edges.one_way) + edges.size) / tuning.bucket_entries, 2e3);
    shift_ = std::max<int>(0, bits_ - std::bit_width(static_cast<std::uint32_t>(wanted)));
    buckets_ = (edges.size >> shift_) + 1;
  }

  Merged run() {
    deal();
    std::vector<std::size_t> first(buckets_ + 1);
    std::vector<RawBuffer<Entry>> spare(context_.threads());
    context_.parallel(buckets_, [&](std::size_t b, int worker) {
      context_.poll();
      sort_entries(bucket(b), (bits_ + shift_ + 2) / 3, spare[worker]);
      std::uint64_t last = ~std::uint64_t{0};
      std::size_t distinct = 0;
      for (const Entry& entry : bucket(b)) {
        if (!(entry.weight > 0)) continue;
        distinct += entry.key >> 1 != last;
        last = entry.key >> 1;
      }
      first[b + 1] = distinct;
    });
    std::partial_sum(first.begin(), first.end(), first.begin());

    Merged result;
    result.start.resize(edges_.size + std::size_t{1});
    result.column.resize(first.back()), result.weight.resize(first.back());
    std::vector<Tally> tallies(buckets_);
    context_.parallel(buckets_, [&](std::size_t b, int) {
      context_.poll();
      tallies[b] = write(b, static_cast<Node>(first[b]), result);
    });
    for (const Tally& tally : tallies) {
      result.tally.repeats += tally.repeats, result.tally.mirrored += tally.mirrored;
      if (!result.tally.clash) result.tally.clash = tally.clash;
    }
    return result;
  }

 private:
  std::span<Entry> bucket(std::size_t b) {
    return {entries_.data() + bounds_[b], bounds_[b + 1] - bounds_[b]};
  }

  void deal() {
    const std::size_t parts = std::min<std::size_t>(buckets_, 4 * context_.threads());
    std::vector<std::vector<std::size_t>> next(parts, std::vector<std::size_t>(buckets_));
    // Calls visit(place in the bucket, row, column, mirror, edge) on each entry.
    const auto over_entries = [&](auto visit) {
      context_.parallel(parts, [&](std::size_t part, int) {
        context_.poll();
        const Listed edges = edges_;
        const int shift = shift_;
        std::size_t* const places = next[part].data();
        const std::size_t end = edges.count * (part + 1) / parts;
        for (std::size_t e = edges.count * part / parts; e < end; ++e) {
          const std::uint32_t u = edges.source[e], v = edges.target[e];
          if (std::max(u, v) >= std::uint32_t(edges.size)) throw std::invalid_argument("no node");
          visit(places[u >> shift]++, u, v, false, e);
          if (!edges.one_way && u != v) visit(places[v >> shift]++, v, u, !edges.adding, e);
        }
      });
    };
    over_entries([](auto...) {});
    bounds_.assign(buckets_ + 1, 0);
    for (std::size_t b = 0, total = 0; b < buckets_; bounds_[++b] = total) {
      for (auto& places : next) total += std::exchange(places[b], total);
    }
    if (bounds_.back() > std::size_t{std::numeric_limits<Node>::max()}) {
      throw std::invalid_argument("too many edges");
    }
    entries_.resize(bounds_.back());
    over_entries(
        [entries = entries_.data(), bits = bits_, weights = edges_.weight](
            std::size_t place, std::uint64_t u, std::uint64_t v, bool mirror, std::size_t e) {
          entries[place] = Entry::of((u << bits | v) << 1 | mirror, weights, e);
        });
  }

  Tally write(std::size_t b, Node slot, Merged& result) {
    const Listed edges = edges_;
    const std::span<const Entry> entries = bucket(b);
    const auto first_row = static_cast<Node>(b << shift_);
    const auto rows = std::min<std::size_t>(std::size_t{1} << shift_, edges.size - first_row + 1);
    Node* const start = result.start.data() + first_row;
    std::fill_n(start, rows, 0);
    Tally tally;
    const Node first_slot = slot;
    for (std::size_t i = 0; i < entries.size();) {
      const std::uint64_t pair = entries[i].key >> 1;
      const auto u = static_cast<Node>(pair >> bits_);
      const auto v = static_cast<Node>(pair & ((std::uint64_t{1} << bits_) - 1));
      double weight = entries[i].weight;
      if (i + 1 < entries.size() && entries[i + 1].key >> 1 == pair) {
        double sum[2] = {};
        for (; i < entries.size() && entries[i].key >> 1 == pair; ++i) {
          const bool mirror = entries[i].key & 1;
          const bool once = edges.one_way || (edges.adding ? u <= v : !mirror);
          tally.repeats += once && sum[mirror] > 0 && entries[i].weight > 0;
          sum[mirror] += entries[i].weight;
        }
        tally.mirrored += u < v && sum[0] > 0 && sum[1] > 0;
        if (edges.counting && !tally.clash && sum[1] > 0 && sum[0] > sum[1] * (1 + 1e-12)) {
          tally.clash = {u, v, sum[0], sum[1]};
        }
        weight = std::max(sum[0], sum[1]);
      } else {
        ++i;
      }
      if (!(weight > 0)) continue;
      ++start[u - first_row];
      result.column[slot] = v;
      result.weight[slot++] = edges.counting ? weight : 1;
    }
    std::exclusive_scan(start, start + rows, start, first_slot);
    return tally;
  }

  Context& context_;
  const Listed edges_;
  const int bits_;  // of a node's number
  int shift_;       // from a row to its bucket
  std::size_t buckets_;
  RawBuffer<Entry> entries_;
  std::vector<std::size_t> bounds_;
};

}  // namespace

Merged merge(Context& context, const Listed& edges) {
  return edges.weight ? Merger<WeightedEntry>(context, edges).run()
                      : Merger<UnitEntry>(context, edges).run();
}

}  // namespace fjsway::read
