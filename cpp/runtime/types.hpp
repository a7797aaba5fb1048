// The vocabulary of the core.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "runtime/allocator.hpp"

// Compiles a plain-pointer loop once per instruction set; the loader picks one at run time.
// It needs glibc's indirect functions, which run before ThreadSanitizer is ready.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
#define FJSWAY_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FJSWAY_VECTORISED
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
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// Unlike std::max it returns no reference, which lets loops vectorise.
inline double larger(double a, double b) { return b > a ? b : a; }

}  // namespace fjsway
