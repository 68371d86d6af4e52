// A place in the search tree. There is one partition: going down refines it, going up undoes that.
#pragma once

#include "../aut/generators.hpp"
#include "../aut/matcher.hpp"
#include "../refine/refiner.hpp"
#include "../target_cell/selector.hpp"
#include "saved_node.hpp"

namespace canon {

class Cursor {
 public:
  Cursor(const ColouredGraph& input, Partition& root, Selector& selector, Budget& budget)
      : graph(input.graph),
        cells(root),
        budget(budget),
        generators(graph.size(), budget),
        selector_(selector),
        refiner_(graph, root, budget),
        matcher_(input, budget),
        targets_(1) {}

  const Graph& graph;
  Partition& cells;
  Budget& budget;
  Generators generators;

  u32 depth() const { return size_of(path_); }
  const Vector<Vertex>& path() const { return path_; }
  bool at_leaf() const { return cells.discrete(); }

  Target target() {
    Target& target = targets_.back();
    if (target.cell == none)
      target = path_.empty() ? selector_.select(cells, {}, {})
                             : selector_.select(cells, targets_[depth() - 1], marks_.back());
    return target;
  }
  Span<Vertex> children() { return cells.members(target().cell); }

  // Saves the rule's work at a node that has the same quotient graph as one seen before.
  void assume_target(Target target) { targets_.back() = target; }

  // Goes to the child v, whatever the verdict.
  template <class Listener>
  Verdict descend(Vertex v, Listener listener) {
    target();
    for (SavedNode* saved : watched_) saved->track(depth(), v);
    path_.push_back(v);
    marks_.push_back(cells.mark());
    targets_.emplace_back();
    return refiner_.refine_from(v, listener);
  }

  // Lets the listener hear the refinement from any vertex v, and stays where it is.
  template <class Listener>
  void try_vertex(Vertex v, Listener listener) {
    const Partition::Mark mark = cells.mark();
    refiner_.refine_from(v, listener);
    cells.undo(mark);
  }

  void ascend_to(u32 depth) {
    if (depth == this->depth()) return;
    cells.undo(marks_[depth]);
    path_.resize(depth);
    marks_.resize(depth);
    targets_.resize(depth + 1);
    unchanged_ = std::min(unchanged_, depth);
  }

  // The generators, set to those that fix the path down to `depth`.
  Generators& stabiliser(u32 depth) {
    generators.fix(path_, depth, unchanged_);
    unchanged_ = depth;
    return generators;
  }

  // Whether a known automorphism sends v to a lesser child of the ancestor at `depth`. Pruning only
  // ever in favour of lesser children is why every traversal ends at the very same leaf.
  bool has_lesser_image(u32 depth, Vertex v) {
    return generators.size() != 0 && stabiliser(depth).has_lesser_image(v);
  }

  // The methods below take only saved nodes that are watched.
  void watch(SavedNode& saved) { watched_.push_back(&saved); }

  // The depth of the last node on the way to both the saved node and the cursor.
  u32 fork(const SavedNode& saved) const { return std::min(saved.shared, depth()); }

  void record(SavedNode& saved) const {
    const u32 shared = fork(saved), kept = settled_at(shared);
    saved.path.resize(shared);
    saved.path.insert(saved.path.end(), path_.begin() + shared, path_.end());
    saved.settled.resize(kept);
    saved.settled.insert(saved.settled.end(), cells.settled().begin() + kept,
                         cells.settled().end());
    saved.shared = depth();
  }

  // Looks for an automorphism that takes the saved node's ancestor at this depth to the cursor, and
  // keeps it. Unless the two are siblings or the caller insists, it is only tried once the search
  // has done as much other work as a try costs.
  bool match(SavedNode& saved, bool insist) {
    const u32 shared = fork(saved), from = settled_at(shared), to = size_of(cells.settled());
    if (shared == depth() || saved.depth() < depth() || saved.settled.size() < to) return false;
    const u64 cost = u64{to - from} * (1 + graph.arcs() / graph.size() / 2);
    const u64 other_work = budget.spent() - matching_work_;
    if (!insist && shared + 1 < depth() && other_work < saved.tried + cost) return false;
    const bool found = matcher_.match(&saved.settled[from], &cells.settled()[from], to - from);
    saved.tried = other_work;
    matching_work_ = budget.spent() - other_work;
    for (u32 step = shared; found && step < depth(); ++step)
      if (matcher_.image(saved.path[step]) != path_[step]) return false;
    if (found) generators.add(matcher_.found());
    return found;
  }

 private:
  u32 settled_at(u32 depth) const {
    return depth == 0 ? 0 : depth < this->depth() ? marks_[depth].settled : cells.mark().settled;
  }

  Selector& selector_;
  Refiner refiner_;
  Matcher matcher_;
  Vector<Vertex> path_;
  Vector<Partition::Mark> marks_;
  Vector<Target> targets_;
  Vector<SavedNode*> watched_;
  u64 matching_work_ = 0;
  u32 unchanged_ = 0;  // how much of the path `generators` already knows
};

}  // namespace canon
