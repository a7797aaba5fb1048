// The vocabulary of the core.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "runtime/allocator.hpp"
#include "runtime/paths.hpp"
#include "runtime/tuning.hpp"

// Compiles a plain-pointer loop once per instruction set; the loader picks one at run time.
// It needs glibc's indirect functions, which run before ThreadSanitizer is ready.
// Such a function is static, because Clang drops the choice if a header declares it without the
// attribute: export a plain function that calls it. Make it noexcept, because GCC lets no exception
// pass through the choice.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
#define FJSWAY_VECTORISED static __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FJSWAY_VECTORISED static
#endif

// What such a loop calls must be compiled into it, or it would keep the baseline instructions.
#ifdef __GNUC__
#define FJSWAY_INLINE inline __attribute__((always_inline))
#define FJSWAY_PREFETCH(address) __builtin_prefetch(address)
#else
#define FJSWAY_INLINE inline
#define FJSWAY_PREFETCH(address)
#endif

namespace fjsway {

using Node = std::int32_t;
using Cost = std::int64_t;
template <class T>
using Buffer = std::vector<T, Allocator<T>>;
template <class T>
using RawBuffer = std::vector<T, RawAllocator<T>>;
using Vector = Buffer<double>;
using Mask = Buffer<std::uint8_t>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr Cost kInfiniteCost = std::numeric_limits<Cost>::max();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// The right-hand sides of a block. A node's values lie side by side, and fill one cache line.
inline constexpr int kSides = 8;

inline double* zero_block(Vector& room, Node nodes) {
  room.assign((nodes + std::size_t{1}) * kSides, 0);
  return room.data() + -reinterpret_cast<std::uintptr_t>(room.data()) % 64 / sizeof(double);
}

// Unlike std::max it returns no reference, which lets loops vectorise.
inline double larger(double a, double b) { return b > a ? b : a; }

}  // namespace fjsway
