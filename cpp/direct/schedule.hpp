// The order in which a sweep takes the rows of the caller's matrix, and what it knows of each.
#pragma once

#include <array>
#include <variant>

#include "graph/matrix.hpp"

namespace fjsway::direct {

using Matrix = std::variant<Csr<std::int32_t>, Csr<std::int64_t>, Dense>;

// A sweep sets x[u] = ω·f[u] + coupling·(Ax)[u] − echo·x[u], where `echo` takes out the self-loop
// and over-relaxes by ω. Short rows come first. That makes the end of each row predictable, and
// lets hubs hear new values.
struct Schedule {
  struct Row {
    Node node, begin, length;
  };

  static constexpr Node kShortRows = 8;

  // Every array but `place` is in the order of the sweep.
  RawBuffer<Row> rows;
  RawBuffer<Node> place;
  RawBuffer<double> coupling, echo, slack;  // f = slack·s
  std::array<Node, kShortRows + 1> first_of_length{};
  bool level_rows = true;  // then `coupling` includes the weight, and none is read
  double least_slack = 1, overshoot = 0;
  double rounding = 0;  // the most that rounding does to a row, if no opinion is beyond ±1
  std::int64_t work = 0;

  bool has_long_rows() const { return work > tuning.long_row_work * size(); }
  double omega(double row_slack) const { return 1 + overshoot * (1 - row_slack); }
  // No residual after a sweep is larger than this times the largest change, but for rounding.
  double residual_factor() const { return 2 - least_slack - 1 / omega(least_slack); }

  // False if anything is wrong with the input, or so unusual that it needs more care.
  bool assign(Context& context, const Matrix& matrix, double self_weight, const double* resistance);

  Node size() const { return static_cast<Node>(rows.size()); }
};

}  // namespace fjsway::direct
