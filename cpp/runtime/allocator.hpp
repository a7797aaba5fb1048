// Asks Linux for huge pages under large arrays, which saves most page faults and TLB misses.
#pragma once

#include <cstddef>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace fjsway {

template <class T>
struct Allocator {
  using value_type = T;
  static constexpr std::size_t kCacheLine = 64, kPage = 4096, kHugePage = 2 << 20;

  Allocator() = default;
  template <class U>
  Allocator(const Allocator<U>&) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    if (bytes < kPage) return static_cast<T*>(::operator new(bytes));
    void* memory = ::operator new(bytes, alignment(bytes));
#ifdef MADV_HUGEPAGE
    // Only advice, so failure changes nothing.
    if (bytes >= kHugePage) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return static_cast<T*>(memory);
  }

  void deallocate(T* memory, std::size_t count) {
    if (count * sizeof(T) < kPage) return ::operator delete(memory);
    ::operator delete(memory, alignment(count * sizeof(T)));
  }

  static std::align_val_t alignment(std::size_t bytes) {
    return std::align_val_t{bytes < kHugePage ? kCacheLine : kHugePage};
  }

  friend bool operator==(const Allocator&, const Allocator&) = default;
};

// Leaves new elements unset, so that the threads that fill an array are the first to touch it.
template <class T>
struct RawAllocator : Allocator<T> {
  using Allocator<T>::Allocator;

  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
};

}  // namespace fjsway
