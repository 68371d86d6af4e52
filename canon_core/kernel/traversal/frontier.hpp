// The surviving nodes of one depth, as the tree of their paths in preorder. Partitions are not
// stored: the cursor replays the paths, so a node costs a few bytes whatever the size of the graph.
#pragma once

#include "cursor.hpp"

namespace canon {

class Frontier {
 public:
  struct Step {
    u32 depth;  // of the node that it leaves
    Vertex vertex;
  };

  // All nodes will lie below the cursor's ancestor at `common_depth`.
  void reset(u32 common_depth) {
    base_ = common_depth;
    common_depth_ = none;
    nodes_ = 0;
    steps_.clear();
  }

  // Adds the cursor's node, whose path parts from that of the last one added at `fork`.
  void add(const Cursor& cursor, u32 fork) {
    common_depth_ = nodes_ == 0 ? cursor.depth() : std::min(common_depth_, fork);
    for (u32 depth = nodes_ == 0 ? base_ : fork; depth < cursor.depth(); ++depth)
      steps_.push_back({depth, cursor.path()[depth]});
    ++nodes_;
  }

  const Vector<Step>& steps() const { return steps_; }
  u64 nodes() const { return nodes_; }
  u64 bytes() const { return steps_.size() * sizeof(Step); }

  // The depth of the last node that all paths share.
  u32 common_depth() const { return common_depth_; }

 private:
  Vector<Step> steps_;
  u32 base_ = 0, common_depth_ = 0;
  u64 nodes_ = 0;
};

}  // namespace canon
