#include "read/numbering.hpp"

#include <algorithm>
#include <stdexcept>

#include "read/dictionary.hpp"
#include "runtime/random.hpp"

namespace fjsway::read {
namespace {

std::size_t stretch_length() { return static_cast<std::size_t>(tuning.piece_bytes / 8 + 1); }

struct Stretch {
  const std::int64_t* ids;
  Node* codes;
  std::size_t size;
};

void number_close(Context& context, const std::vector<Stretch>& stretches, std::int64_t least,
                  std::size_t range, RawBuffer<std::int64_t>& names) {
  // Stays in the table even if another thread has edited the ids since their range was found.
  const auto offset = [=](std::int64_t id) {
    return std::min<std::uint64_t>(std::uint64_t(id) - std::uint64_t(least), range - 1);
  };
  std::vector<std::atomic<bool>> seen(range);
  context.parallel(stretches.size(), [&](std::size_t task, int) {
    context.poll();
    std::atomic<bool>* const marks = seen.data();
    for (const std::int64_t id : std::span(stretches[task].ids, stretches[task].size)) {
      // A mark is written once, so that threads can share its cache line.
      if (!marks[offset(id)].load(std::memory_order_relaxed)) {
        marks[offset(id)].store(true, std::memory_order_relaxed);
      }
    }
  });
  RawBuffer<Node> code(range);
  names.reserve(range);
  for (std::size_t i = 0; i < range; ++i) {
    code[i] = static_cast<Node>(names.size());
    if (seen[i].load(std::memory_order_relaxed)) names.push_back(least + std::int64_t(i));
  }
  context.parallel(stretches.size(), [&](std::size_t task, int) {
    context.poll();
    const auto [ids, codes, size] = stretches[task];
    for (std::size_t i = 0; i < size; ++i) codes[i] = code[offset(ids[i])];
  });
}

// Works as Dictionary does. With the ids in the slots, a search waits for memory once, not twice.
class IdTable {
 public:
  explicit IdTable(RawBuffer<std::int64_t>& names) : names_(names) {}

  void find(const Stretch& stretch) {
    visit(
        stretch, [](std::size_t) { return true; },
        [&](std::size_t i, Slot& slot) { stretch.codes[i] = slot.code; });
  }

  void add(const Stretch& stretch) {
    if (names_.size() > std::size_t{1} << 30) throw std::invalid_argument("there are over 2³⁰ ids");
    while (slots_.size() < 2 * (names_.size() + stretch.size)) {
      Buffer<Slot> old(2 * slots_.size());
      slots_.swap(old);
      --shift_;
      for (const Slot& slot : old) {
        if (slot.code >= 0) slot_of(slot.id, home(slot.id)) = slot;
      }
    }
    visit(
        stretch, [&](std::size_t i) { return stretch.codes[i] < 0; },
        [&](std::size_t i, Slot& slot) {
          if (slot.code < 0) {
            slot = {stretch.ids[i], static_cast<Node>(names_.size())};
            names_.push_back(slot.id);
          }
          stretch.codes[i] = slot.code;
        });
  }

 private:
  struct Slot {
    std::int64_t id = 0;
    Node code = -1;
  };

  std::size_t home(std::int64_t id) const { return Random(seed_ ^ id).next() >> shift_; }

  Slot& slot_of(std::int64_t id, std::size_t at) {
    while (slots_[at].id != id && slots_[at].code >= 0) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  template <class Wanted, class Use>
  void visit(const Stretch& stretch, Wanted wanted, Use use) {
    constexpr std::size_t kAhead = 16;
    std::size_t rows[kAhead], homes[kAhead], asked = 0;
    const auto finish = [&](std::size_t k) {
      use(rows[k], slot_of(stretch.ids[rows[k]], homes[k]));
    };
    for (std::size_t i = 0; i < stretch.size; ++i) {
      if (!wanted(i)) continue;
      const std::size_t k = asked % kAhead;
      if (asked++ >= kAhead) finish(k);
      rows[k] = i, homes[k] = home(stretch.ids[i]);
      FJSWAY_PREFETCH(&slots_[homes[k]]);
    }
    for (std::size_t k = asked - std::min(asked, kAhead); k < asked; ++k) finish(k % kAhead);
  }

  const std::uint64_t seed_ = hash_seed();
  Buffer<Slot> slots_ = Buffer<Slot>(16);
  int shift_ = 60;
  RawBuffer<std::int64_t>& names_;
};

void number_apart(Context& context, const std::vector<Stretch>& stretches,
                  RawBuffer<std::int64_t>& names) {
  IdTable table(names);
  const std::size_t batch = 4 * context.threads();
  for (std::size_t first = 0; first < stretches.size(); first += batch) {
    context.poll();
    const std::size_t tasks = std::min(batch, stretches.size() - first);
    context.parallel(tasks, [&](std::size_t task, int) { table.find(stretches[first + task]); });
    for (std::size_t task = 0; task < tasks; ++task) table.add(stretches[first + task]);
  }
}

}  // namespace

Numbering number(Context& context, const std::vector<std::span<const std::int64_t>>& columns) {
  Numbering result{std::vector<RawBuffer<Node>>(columns.size()), {}};
  const std::size_t length = stretch_length();
  std::vector<Stretch> stretches;
  std::size_t total = 0;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::size_t size = columns[c].size();
    result.codes[c].resize(size);
    total += size;
    for (std::size_t i = 0; i < size; i += length) {
      stretches.push_back({&columns[c][i], &result.codes[c][i], std::min(length, size - i)});
    }
  }
  if (stretches.empty()) return result;
  std::vector<std::int64_t> lows(stretches.size()), highs(lows);
  context.parallel(stretches.size(), [&](std::size_t task, int) {
    std::int64_t low = stretches[task].ids[0], high = low;
    for (const std::int64_t id : std::span(stretches[task].ids, stretches[task].size)) {
      low = std::min(low, id), high = std::max(high, id);
    }
    lows[task] = low, highs[task] = high;
  });
  const std::int64_t least = *std::min_element(lows.begin(), lows.end());
  const std::uint64_t span =
      std::uint64_t(*std::max_element(highs.begin(), highs.end())) - std::uint64_t(least);
  // A table over the whole range then takes no more memory than the columns do.
  if (span < std::min<std::uint64_t>(total * 8 / 5, std::numeric_limits<Node>::max())) {
    number_close(context, stretches, least, span + 1, result.names);
  } else {
    number_apart(context, stretches, result.names);
  }
  return result;
}

void recode(Context& context, std::span<Node> codes, std::span<const Node> table) {
  const std::size_t length = stretch_length();
  context.parallel((codes.size() + length - 1) / length, [&](std::size_t task, int) {
    for (Node& code :
         codes.subspan(task * length, std::min(length, codes.size() - task * length))) {
      if (static_cast<std::size_t>(code) >= table.size()) throw std::invalid_argument("no code");
      code = table[code];
    }
  });
}

}  // namespace fjsway::read
