// The few names that every part of the kernel shares.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>

#include "memory.hpp"

namespace canon {

using u32 = std::uint32_t;
using u64 = std::uint64_t;
using Vertex = u32;
using Cell = u32;  // a cell is named by the position of its first vertex

inline constexpr u32 none = UINT32_MAX;

template <class T>
struct Span {
  const T* first = nullptr;
  const T* last = nullptr;

  const T* begin() const { return first; }
  const T* end() const { return last; }
  u32 size() const { return static_cast<u32>(last - first); }
  const T& operator[](u32 i) const { return first[i]; }
};

template <class T>
u32 size_of(const Vector<T>& items) {
  return static_cast<u32>(items.size());
}

inline Vector<u32> identity(u32 n) {
  Vector<u32> items(n);
  std::iota(items.begin(), items.end(), 0);
  return items;
}

inline Vector<u32> inverse(const Vector<u32>& permutation) {
  Vector<u32> result(permutation.size());
  for (u32 i = 0; i < permutation.size(); ++i) result[permutation[i]] = i;
  return result;
}

// Each key's rank among the distinct keys.
template <class Key>
Vector<u32> dense_ranks(const Vector<Key>& keys) {
  Vector<u32> sorted = identity(size_of(keys)), ranks(keys.size());
  std::sort(sorted.begin(), sorted.end(), [&](u32 a, u32 b) { return keys[a] < keys[b]; });
  for (u32 i = 1; i < sorted.size(); ++i)
    ranks[sorted[i]] = ranks[sorted[i - 1]] + (keys[sorted[i - 1]] < keys[sorted[i]]);
  return ranks;
}

// For hash tables and random choices. No key depends on it.
inline u64 scramble(u64 x) {
  x = (x + 1) * 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 32)) * 0xD6E8FEB86659FD93;
  return x ^ (x >> 32);
}

class Random {
 public:
  u32 below(u32 bound) { return static_cast<u32>((scramble(state_++) >> 32) * bound >> 32); }

 private:
  u64 state_ = 0;
};

// A set of small numbers that is emptied in constant time.
class Marks {
 public:
  explicit Marks(u32 size) : stamps_(size) {}

  void clear() {
    if (++now_ != 0) return;
    std::fill(stamps_.begin(), stamps_.end(), 0);
    now_ = 1;
  }
  bool has(u32 i) const { return stamps_[i] == now_; }
  void set(u32 i) { stamps_[i] = now_; }
  void set_all(Span<u32> items) {
    const u32 now = now_;  // or each store makes the compiler read it again
    for (u32 i : items) stamps_[i] = now;
  }
  bool insert(u32 i) { return !has(i) && (set(i), true); }

 private:
  Vector<u32> stamps_;
  u32 now_ = 1;
};

}  // namespace canon
