// What making a node a stooge does to it.
#pragma once

#include "runtime/types.hpp"

namespace fjsway {

enum class StoogeKind { resistance, opinion, both };

// A stooge takes the lower or the upper end of what it changes.
enum Role : std::uint8_t { kPlain, kLower, kUpper };
using Roles = Buffer<std::uint8_t>;  // one for each node

struct Change {
  Node node;
  Role role;
};

struct Setting {
  double resistance, innate;

  bool operator==(const Setting&) const = default;
};

// A node's opinion, given the weighted mean of what it hears from others.
struct Line {
  double own, slope;

  // `others` is the share of its listening that is not to itself.
  Line(Setting setting, double others) : own(setting.innate), slope(0) {
    if (others == 0) return;
    const double open = (1 - setting.resistance) * others, pivot = setting.resistance + open;
    own *= setting.resistance / pivot;
    slope = open / pivot;
  }

  double at(double heard) const { return own + slope * heard; }
};

struct Intervention {
  StoogeKind kind = StoogeKind::resistance;
  Vector low, high;            // each node's range of resistance; empty for 0 to 1
  double bottom = 0, top = 0;  // the innate opinions that a stooge may take

  double least(Node u) const { return low.empty() ? 0 : low[u]; }
  double most(Node u) const { return high.empty() ? 1 : high[u]; }

  Setting setting(Node u, Setting plain, Role role) const {
    if (role == kPlain) return plain;
    if (kind == StoogeKind::resistance) return {role == kUpper ? most(u) : least(u), plain.innate};
    return {kind == StoogeKind::both ? most(u) : plain.resistance, role == kUpper ? top : bottom};
  }
};

}  // namespace fjsway
