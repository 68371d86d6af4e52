// The orbits of a growing group, as disjoint sets.
#pragma once

#include "group.hpp"

namespace canon {

class Orbits {
 public:
  explicit Orbits(u32 n) : parents_(identity(n)), sizes_(n, 1) {}

  void add(const Permutation& permutation) {
    for (const Move& move : permutation) join(move.from, move.to);
  }

  void join(Vertex u, Vertex v) {
    const Vertex a = least(u), b = least(v);
    if (a == b) return;
    parents_[std::max(a, b)] = std::min(a, b);
    sizes_[std::min(a, b)] += sizes_[std::max(a, b)];
  }

  Vertex least(Vertex v) {
    while (parents_[v] != v) v = parents_[v] = parents_[parents_[v]];
    return v;
  }

  u32 size(Vertex v) { return sizes_[least(v)]; }

 private:
  Vector<Vertex> parents_;
  Vector<u32> sizes_;
};

}  // namespace canon
