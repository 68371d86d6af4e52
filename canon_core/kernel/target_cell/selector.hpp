// The seam for target cell rules. A rule may read the cells and their joins, and nothing that
// depends on how the vertices are numbered.
#pragma once

#include "../joins.hpp"

namespace canon {

// The cell to branch on, and a note that the rule gets back at the node's children.
struct Target {
  Cell cell = none;
  u32 size = 0;  // 0 unless the rule wants to know the parts of this cell at the children
  u32 note = none;

  // Whether a cell of a deeper node was part of this one.
  bool contains(Cell part) const { return part >= cell && part - cell < size; }
};

class Selector {
 public:
  virtual ~Selector() = default;

  // The partition is equitable and not discrete. `parent` is empty at the root; `since` is where
  // the partition stood at the parent.
  virtual Target select(const Partition& cells, Target parent, Partition::Mark since) = 0;
};

}  // namespace canon
