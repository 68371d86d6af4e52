// dfs: one walk from the root to the leaves.
#pragma once

#include "walk.hpp"

namespace canon {

inline void depth_first(Walk& walk) {
  struct {
    void beaten() {}
    u32 tied(Vertex, bool) { return none; }
    void reached() {}
  } traversal;
  walk.explore(none, traversal);
}

}  // namespace canon
