#include "read/dictionary.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "runtime/random.hpp"

namespace fjsway::read {
namespace {

constexpr std::uint64_t kLowerHalf = 0xffffffff;
constexpr std::size_t kInFlight = 32;  // keys whose memory is asked for together

}  // namespace

std::uint64_t hash_seed() {
  return Random(std::chrono::steady_clock::now().time_since_epoch().count()).next();
}

Dictionary::Dictionary() : seed_(hash_seed()), slots_(16), shift_(60), records_(1) {}

std::uint64_t Dictionary::hash(std::string_view key) const {
  std::uint64_t hashed = seed_ + key.size(), word = 0;
  const char* const end = key.data() + key.size();
  if (key.size() < 8) {
    for (const unsigned char byte : key) word = word << 8 | byte;
  } else {
    for (const char* p = key.data(); end - p > 8; p += 8) {
      std::memcpy(&word, p, 8);
      hashed = Random(hashed ^ word).next();
    }
    std::memcpy(&word, end - 8, 8);
  }
  return Random(hashed ^ word).next() & ~kLowerHalf;
}

std::string_view Dictionary::key_at(std::uint64_t place) const {
  return {reinterpret_cast<const char*>(records_.data() + place + 1),
          static_cast<std::size_t>(records_[place] >> 32)};
}

std::size_t Dictionary::slot_of(std::string_view key, std::uint64_t hashed) const {
  for (std::size_t at = hashed >> shift_;; at = (at + 1) & (slots_.size() - 1)) {
    const std::uint64_t slot = slots_[at];
    if (!slot || ((slot & ~kLowerHalf) == hashed && key_at(slot & kLowerHalf) == key)) return at;
  }
}

void Dictionary::find(Keys keys, Node* codes) const {
  std::uint64_t hashes[kInFlight];
  for (std::size_t first = 0; first < keys.size(); first += kInFlight) {
    const std::size_t count = std::min(kInFlight, keys.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = hash(keys[first + i]);
      FJSWAY_PREFETCH(&slots_[hashes[i] >> shift_]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      FJSWAY_PREFETCH(&records_[slots_[hashes[i] >> shift_] & kLowerHalf]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t slot = slots_[slot_of(keys[first + i], hashes[i])];
      codes[first + i] = slot ? static_cast<Node>(records_[slot & kLowerHalf] & kLowerHalf) : -1;
    }
  }
}

void Dictionary::add(Keys keys, Node* codes) {
  std::uint64_t hashes[kInFlight];
  std::size_t missing[kInFlight];
  for (std::size_t next = 0; next < keys.size();) {
    make_room(places_.size() + kInFlight);
    std::size_t count = 0;
    for (; count < kInFlight && next < keys.size(); ++next) {
      if (codes[next] >= 0) continue;
      hashes[count] = hash(keys[next]);
      FJSWAY_PREFETCH(&slots_[hashes[count] >> shift_]);
      missing[count++] = next;
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::string_view key = keys[missing[i]];
      std::uint64_t& slot = slots_[slot_of(key, hashes[i])];
      if (!slot) {
        const std::size_t place = records_.size();
        if (place > kLowerHalf) throw std::invalid_argument("the names fill more than 32 GiB");
        records_.resize(place + 1 + (key.size() + 7) / 8);
        records_[place] = std::uint64_t{key.size()} << 32 | places_.size();
        std::copy(key.begin(), key.end(), reinterpret_cast<char*>(records_.data() + place + 1));
        places_.push_back(static_cast<std::uint32_t>(place));
        slot = hashes[i] | place;
      }
      codes[missing[i]] = static_cast<Node>(records_[slot & kLowerHalf] & kLowerHalf);
    }
  }
}

void Dictionary::make_room(std::size_t keys) {
  if (keys > std::size_t{1} << 30) throw std::invalid_argument("there are over 2³⁰ names");
  while (slots_.size() < 3 * keys) {
    Buffer<std::uint64_t> old(2 * slots_.size());
    slots_.swap(old);
    --shift_;
    for (const std::uint64_t slot : old) {
      if (!slot) continue;
      std::size_t at = slot >> shift_;
      while (slots_[at]) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }
}

}  // namespace fjsway::read
