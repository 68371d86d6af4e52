// The winner so far among the leaves with the best words: the first whose rows are greatest.
#pragma once

#include "cursor.hpp"

namespace canon {

class BestLeaf {
 public:
  explicit BestLeaf(Cursor& cursor) : cursor_(cursor) { cursor.watch(node); }

  SavedNode node;
  Vector<Vertex> order;
  Vector<u32> orbit_sizes;  // sizes of the last target cells on its path, if each is one orbit

  void take() {
    cursor_.record(node);
    order = cursor_.cells.order();
    cursor_.budget.spend(order.size() / 8);
    positions_.clear();
  }

  // For a leaf with the winner's words, which is not its image under an automorphism.
  void challenge() {
    if (positions_.empty()) positions_ = inverse(order);
    const Partition& cells = cursor_.cells;
    for (u32 i = 0; i < order.size(); ++i) {
      ours_.clear(), theirs_.clear();
      cursor_.graph.append_row(
          order[i], [&](Vertex v) { return positions_[v]; }, ours_);
      cursor_.graph.append_row(
          cells.at(i), [&](Vertex v) { return cells.position(v); }, theirs_);
      cursor_.budget.spend(ours_.size());
      if (theirs_ > ours_) return take();
      if (theirs_ < ours_) return;
    }
  }

 private:
  Cursor& cursor_;
  Vector<u32> positions_;
  Vector<u64> ours_, theirs_;
};

}  // namespace canon
