// The best words so far at each depth, with which the cursor's steps are compared.
#pragma once

#include "cursor.hpp"

namespace canon {

class BestWords {
 public:
  explicit BestWords(Invariants invariants) : invariants_(invariants) {}

  // Moves the cursor, which has tied so far, to its child v. A better child sets the new words.
  Verdict compare_child(Cursor& cursor, Vertex v, Recorder::Goal goal) {
    const u32 depth = cursor.depth();
    if (steps_.size() <= depth) steps_.resize(depth + 1);
    Step& step = steps_[depth];
    if (depth >= known_) step.words.clear(), step.target = cursor.target();
    const Verdict verdict = cursor.descend(v, Recorder(invariants_, step.words, goal));
    if (verdict == Verdict::better) known_ = depth + 1;
    if (verdict == Verdict::tie) reuse_target(cursor);
    return verdict;
  }

  // Moves the cursor to a child that is known to tie.
  void replay(Cursor& cursor, Vertex v) const {
    cursor.descend(v, Silent{});
    reuse_target(cursor);
  }

  void forget_below(u32 depth) { known_ = depth; }

 private:
  struct Step {
    Target target;  // of the node that the step leaves
    Words words;    // of the node that it reaches
  };

  // Equal words mean equal quotient graphs, and so the same target.
  void reuse_target(Cursor& cursor) const {
    if (invariants_.fix_the_quotient() && cursor.depth() < known_)
      cursor.assume_target(steps_[cursor.depth()].target);
  }

  Invariants invariants_;
  Vector<Step> steps_;  // those from `known_` on are kept for their memory alone
  u32 known_ = 0;
};

}  // namespace canon
