// Why a small residual proves a small error, for every solver of M x = f.
#pragma once

#include <algorithm>
#include <span>

#include "runtime/paths.hpp"

namespace fjsway {

// No entry of x is further off than ‖M⁻¹‖∞ times the largest residual, with all that rounding could
// hide of it. This bounds that norm, which is the longest expected walk.
//
// M⁻¹ has no negative entry, so any positive h with M h ≥ γ·1 proves ‖M⁻¹‖∞ ≤ max(h) / γ. The
// vector of ones gives `longest_wait`, which is 1 / the least row sum. Unless that is `enough`,
// walk(r) must give an h with ‖1 − M h‖∞ ≤ r, rounding included, or else nothing.
template <class Walk>
double longest_walk(double longest_wait, double enough, Walk walk) {
  constexpr double kShortfall = 0.5;
  note(longest_wait <= enough ? Path::no_walks : Path::walks);
  if (longest_wait <= enough) return longest_wait;
  const std::span<const double> h = walk(kShortfall);
  if (h.empty()) return longest_wait;
  const auto [least, most] = std::minmax_element(h.begin(), h.end());
  return *least > 0 ? std::min(longest_wait, *most / (1 - kShortfall)) : longest_wait;
}

}  // namespace fjsway
