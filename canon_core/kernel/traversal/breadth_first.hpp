// bfs_exp and bfs_exp_m: finish each depth before the next, so that no loser's subtree is searched.
#pragma once

#include "experiments.hpp"
#include "frontier.hpp"
#include "random_leaves.hpp"
#include "walk.hpp"

namespace canon {

class BreadthFirst {
 public:
  // Past `memory_limit` bytes of stored nodes, the rest is searched depth first. With `shortcuts`,
  // a pass takes several depths at once when replay costs more than it saves, and the search may
  // end at an image of the first winning leaf.
  BreadthFirst(Walk& walk, Experiments& experiments, u64 memory_limit, bool shortcuts)
      : walk_(walk),
        cursor_(walk.cursor),
        experiments_(experiments),
        random_leaves_(walk.cursor),
        memory_limit_(memory_limit),
        shortcuts_(shortcuts) {
    cursor_.watch(last_);
  }

  void run() {
    if (experiments_.all_leaves_alike()) return take_reference_leaf();  // found by RootSplit
    next_.add(cursor_, 0);
    for (u32 depth = 0, stride = 1; next_.nodes() != 0; depth = bottom_) {
      std::swap(current_, next_);
      bottom_ = depth + stride;
      const bool mostly_replay = pass(depth);
      if (full()) bottom_ = none, pass(depth);
      // The stride grows by half while replay dominates, which keeps long chains from costing
      // quadratic time, and halves otherwise.
      if (shortcuts_) stride = mostly_replay ? stride + (stride + 1) / 2 : (stride + 1) / 2;
    }
  }

  // For Walk::explore.
  void beaten() {
    walk_.observer.stats.pruned_by_invariant += next_.nodes();
    next_.reset(current_.common_depth());
  }

  void reached() {
    next_.add(cursor_, cursor_.fork(last_));
    cursor_.record(last_);
    Stats& stats = walk_.observer.stats;
    stats.peak_stored_nodes = std::max(stats.peak_stored_nodes, current_.nodes() + next_.nodes());
    if (full()) walk_.stop();
  }

  u32 tied(Vertex first_tied, bool matched) {
    if (matched ? !experiments_.overdue() : !experiments_.affordable(random_leaves_.enough()))
      return none;
    const u32 common_depth = current_.common_depth(), known = cursor_.generators.size();
    Vector<Vertex> path(cursor_.path().begin() + common_depth, cursor_.path().end());
    std::swap(path.back(), first_tied);
    cursor_.ascend_to(common_depth);
    experiments_.run({path.data(), path.data() + path.size()});
    path.back() = first_tied;
    cursor_.ascend_to(common_depth);
    if (shortcuts_ && experiments_.all_leaves_alike()) return take_reference_leaf(), none;
    for (Vertex v : path) walk_.best_words.replay(cursor_, v);
    return cursor_.generators.size() == known ? none : first_repeat(cursor_.depth());
  }

 private:
  // Random leaves are tried on passes that are this wide, for this fraction of their work. The
  // numbers were tuned on projective planes, and cost rigid designs under a tenth more time.
  static constexpr u64 sample_nodes = 3, wide_nodes = 64, wide_children = 16;
  static constexpr u64 random_leaves_divisor = 12;

  bool full() const {
    return next_.nodes() > 1 && current_.bytes() + next_.bytes() > memory_limit_;
  }

  // All leaves below the cursor are images of one another, so any is as good as the winner.
  void take_reference_leaf() {
    const Vector<Vertex>& path = experiments_.reference_path();
    while (!cursor_.at_leaf()) {
      walk_.best.orbit_sizes.push_back(cursor_.children().size());
      experiments_.reference_words().replay(cursor_, path[cursor_.depth()]);
    }
    walk_.best.take();
    next_.reset(0);
  }

  // Extends the nodes that survive at `depth`. Returns whether replay took over a third of the
  // work.
  bool pass(u32 depth) {
    next_.reset(current_.common_depth());
    const auto& steps = current_.steps();
    const u64 start = cursor_.budget.spent();
    const u64 first_node = walk_.observer.stats.nodes;
    u64 extending = 0, extended = 0;
    if (depth == 0) cursor_.ascend_to(0), walk_.explore(bottom_, *this);
    u32 pruned = none;  // the steps below this depth are skipped
    for (auto step = steps.begin(); step != steps.end() && !full() && !walk_.finished(); ++step) {
      if (step->depth > pruned) continue;
      pruned = none;
      if (!follow(*step)) {
        pruned = step->depth;
      } else if (step->depth + 1 == depth) {
        const u32 known = cursor_.generators.size();
        cursor_.ascend_to(depth);
        extending -= cursor_.budget.spent();
        walk_.explore(bottom_, *this);
        extending += cursor_.budget.spent();
        if (++extended == sample_nodes && wide(first_node))
          try_random_leaves(depth, (current_.nodes() - extended) * (extending / extended));
        if (cursor_.generators.size() != known && !walk_.finished()) pruned = first_repeat(depth);
      }
    }
    return current_.nodes() > 1 && (cursor_.budget.spent() - start - extending) * 2 > extending;
  }

  // Whether the pass has many nodes to extend, and its first few have had many children.
  bool wide(u64 visited_before) const {
    return shortcuts_ && !walk_.finished() && current_.nodes() >= wide_nodes &&
           walk_.observer.stats.nodes - visited_before >= wide_children * sample_nodes;
  }

  // Automorphisms save the most before the pass has stored the nodes that they prune. So random
  // leaves get their share in advance, of the work that the pass's first nodes lead us to expect.
  void try_random_leaves(u32 depth, u64 expected) {
    const u32 top = current_.common_depth();
    const Vector<Vertex> path(cursor_.path().begin() + top, cursor_.path().begin() + depth);
    cursor_.ascend_to(top);
    random_leaves_.run(expected / random_leaves_divisor);
    for (Vertex v : path) walk_.best_words.replay(cursor_, v);
  }

  bool follow(Frontier::Step step) {
    if (step.depth >= current_.common_depth() &&
        cursor_.has_lesser_image(step.depth, step.vertex)) {
      walk_.observer.repeated(cursor_, step.depth, step.vertex);
      return false;
    }
    // The cursor is often in place already. It never rests on a child that lost and is stored.
    if (step.depth < cursor_.depth() && cursor_.path()[step.depth] == step.vertex) return true;
    cursor_.ascend_to(step.depth);
    walk_.best_words.replay(cursor_, step.vertex);
    return true;
  }

  // The least depth above `depth` at which the cursor's path takes a child that has a lesser image.
  u32 first_repeat(u32 depth) {
    for (u32 step = current_.common_depth(); step < depth; ++step)
      if (cursor_.has_lesser_image(step, cursor_.path()[step])) return step;
    return none;
  }

  Walk& walk_;
  Cursor& cursor_;
  Experiments& experiments_;
  RandomLeaves random_leaves_;
  u64 memory_limit_;
  bool shortcuts_;
  Frontier current_, next_;
  SavedNode last_;  // the node last added to `next_`
  u32 bottom_ = 0;
};

}  // namespace canon
