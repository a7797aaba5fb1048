// From a list of edges to an adjacency.
#pragma once

#include <optional>

#include "runtime/context.hpp"
#include "runtime/types.hpp"

namespace fjsway::read {

struct Listed {
  Node size;
  std::size_t count;
  const Node *source, *target;
  const double* weight;  // or null; none is negative, and 0 is no edge
  bool one_way;
  bool adding;    // the two directions of an undirected edge are repeats, and not the same edge
  bool counting;  // repeats add up; otherwise every weight becomes 1
};

struct Tally {
  std::int64_t repeats = 0, mirrored = 0;
  // The first undirected edge whose two directions differ in weight.
  struct Clash {
    Node source, target;
    double greater, lesser;
  };
  std::optional<Clash> clash;
};

struct Merged {
  RawBuffer<Node> start, column;
  RawBuffer<double> weight;
  Tally tally;
};

// Rows come sorted. Repeats add up in the order of the list, whatever the threads.
Merged merge(Context& context, const Listed& edges);

}  // namespace fjsway::read
