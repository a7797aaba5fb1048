// Numbers for ids that are integers.
#pragma once

#include <span>

#include "runtime/context.hpp"
#include "runtime/types.hpp"

namespace fjsway::read {

struct Numbering {
  std::vector<RawBuffer<Node>> codes;  // for each column
  RawBuffer<std::int64_t> names;       // by code
};

// Codes ascend with the ids if those lie close together, and else go to them as they first come.
Numbering number(Context& context, const std::vector<std::span<const std::int64_t>>& columns);

// Replaces each code by its entry in the table.
void recode(Context& context, std::span<Node> codes, std::span<const Node> table);

}  // namespace fjsway::read
