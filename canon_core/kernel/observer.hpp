// Counts what a search does and, on request, keeps the tree that it explores.
#pragma once

#include <map>

#include "strategy.hpp"
#include "traversal/cursor.hpp"

namespace canon {

class Observer {
 public:
  explicit Observer(u32 tree_limit = 0) : limit_(tree_limit) {}

  Stats stats;
  Vector<TreeNode> tree;
  bool truncated = false;

  bool keeps_tree() const { return limit_ != 0; }

  void started(const Cursor& cursor) {
    stats.leaves = cursor.at_leaf();
    if (keeps_tree()) tree.emplace_back(), describe(0, cursor, Fate::kept);
  }

  void expanded(Cursor& cursor) {
    stats.pruned_by_automorphism += cursor.children().size();
    const u32 id = find(cursor, cursor.depth());
    if (id == none || std::exchange(tree[id].expanded, true)) return;
    Vector<Vertex> children(cursor.children().begin(), cursor.children().end());
    std::sort(children.begin(), children.end());
    for (Vertex v : children) {
      if (tree.size() < limit_) add(id, v);
      else truncated = true;
    }
  }

  void visited(const Cursor& cursor, Verdict verdict) {
    const bool worse = verdict == Verdict::worse;
    ++stats.nodes;
    --stats.pruned_by_automorphism;
    stats.pruned_by_invariant += worse;
    stats.leaves += !worse && cursor.at_leaf();
    stats.depth = std::max<u64>(stats.depth, cursor.depth());
    describe(find(cursor, cursor.depth()), cursor, worse ? Fate::invariant : Fate::kept);
  }

  // The ancestor at `depth`, or its child v, has turned out to repeat an earlier node.
  void repeated(const Cursor& cursor, u32 depth, Vertex v = none) {
    ++stats.pruned_by_automorphism;
    const u32 ancestor = find(cursor, depth), id = v == none ? ancestor : child(ancestor, v);
    if (id != none) tree[id].fate = Fate::automorphism;
  }

  // To be called at each node on the way to the winning leaf, which is kept beyond the limit.
  void won(const Cursor& cursor) {
    u32 id = find(cursor, cursor.depth());
    if (id == none) id = add(find(cursor, cursor.depth() - 1), cursor.path().back());
    describe(id, cursor, Fate::canonical);
    if (!cursor.at_leaf()) return;
    for (TreeNode& node : tree)
      if (node.fate == Fate::kept && !node.expanded)
        node.fate = node.leaf ? Fate::worse_leaf : Fate::invariant;
  }

 private:
  u32 add(u32 parent, Vertex v) {
    tree.push_back({parent, v, tree[parent].depth + 1});
    return ids_[{parent, v}] = size_of(tree) - 1;
  }

  u32 child(u32 parent, Vertex v) const {
    const auto found = ids_.find({parent, v});
    return found == ids_.end() ? none : found->second;
  }

  u32 find(const Cursor& cursor, u32 depth) const {
    u32 id = keeps_tree() ? 0 : none;
    for (u32 step = 0; step < depth && id != none; ++step) id = child(id, cursor.path()[step]);
    return id;
  }

  void describe(u32 id, const Cursor& cursor, Fate fate) {
    if (id == none) return;
    tree[id].cells = cursor.cells.cell_count();
    tree[id].leaf = cursor.at_leaf();
    tree[id].fate = fate;
  }

  u32 limit_;
  std::map<std::pair<u32, Vertex>, u32> ids_;
};

}  // namespace canon
