// Numbers for names.
#pragma once

#include <span>
#include <string_view>

#include "runtime/context.hpp"
#include "runtime/types.hpp"

namespace fjsway::read {

using Keys = std::span<const std::string_view>;

// Differs every time, so that no file can make its ids collide. No code depends on it.
std::uint64_t hash_seed();

// Gives strings the codes 0, 1, 2, … as they first come. Most have come before, so threads `find`
// a batch of them, and then one thread does the little that is left to `add`.
class Dictionary {
 public:
  Dictionary();

  Node size() const { return static_cast<Node>(places_.size()); }
  std::string_view operator[](Node code) const { return key_at(places_[code]); }

  // Writes each key's code, or −1.
  void find(Keys keys, Node* codes) const;
  // Replaces each −1.
  void add(Keys keys, Node* codes);

 private:
  std::uint64_t hash(std::string_view key) const;
  std::string_view key_at(std::uint64_t place) const;
  std::size_t slot_of(std::string_view key, std::uint64_t hashed) const;
  void make_room(std::size_t keys);

  const std::uint64_t seed_;
  // 0, or the upper half of a key's hash and its place among the records. A search for a key starts
  // at the slot that the top bits of its hash give.
  Buffer<std::uint64_t> slots_;
  int shift_;
  Buffer<std::uint64_t> records_;  // a word with a key's length and code, and then its bytes
  Buffer<std::uint32_t> places_;   // by code
};

}  // namespace fjsway::read
