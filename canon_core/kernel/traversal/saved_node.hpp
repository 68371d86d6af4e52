// A node of the search tree: its path, and the vertices that became singletons along it.
#pragma once

#include "../types.hpp"

namespace canon {

struct SavedNode {
  Vector<Vertex> path, settled;
  u32 shared = 0;  // how much of the path the cursor had in common with it after its last descent
  u64 tried = 0;   // the work done, matching aside, when the cursor was last matched with it

  u32 depth() const { return size_of(path); }

  void track(u32 step, Vertex v) {
    if (shared >= step) shared = step + (step < depth() && path[step] == v);
  }
};

}  // namespace canon
