// The step that all traversals share: visit a subtree depth first, down to some depth, and prune.
#pragma once

#include "best_leaf.hpp"
#include "best_words.hpp"
#include "branches.hpp"

namespace canon {

class Walk {
 public:
  Walk(Cursor& cursor, Invariants invariants, Sources& sources, Observer& observer)
      : cursor(cursor),
        observer(observer),
        best_words(invariants),
        best(cursor),
        branches_(cursor, sources, observer.stats) {}

  Cursor& cursor;
  Observer& observer;
  BestWords best_words;
  BestLeaf best;

  // Whether the winner is known, so that nothing is left to explore.
  bool finished() const { return !best.orbit_sizes.empty(); }

  // Ends the exploration under way.
  void stop() { branches_.close(); }

  // Explores below the cursor, which has tied so far, and may leave it anywhere there.
  //
  // It tells the traversal what happens:
  //
  //   beaten()           all nodes reached so far have lost
  //   reached()          an inner node at depth `bottom` survives
  //   tied(v, matched)   an inner node ties, and v is its first surviving sibling; returns `none`,
  //                      or a depth at which an automorphism now maps its path to a lesser one
  template <class Driver>
  void explore(u32 bottom, Driver& traversal) {
    open();
    for (Vertex v; (v = branches_.next()) != none;) {
      const u32 parent = cursor.depth();
      const Verdict verdict = best_words.compare_child(cursor, v, Recorder::Goal::beat);
      observer.visited(cursor, verdict);
      if (verdict == Verdict::worse) continue;
      if (verdict == Verdict::better) traversal.beaten();
      if (verdict == Verdict::better || first_tied_[parent] == none) first_tied_[parent] = v;

      u32 fork = verdict == Verdict::tie ? repeat(cursor.depth() == bottom) : none;
      if (verdict == Verdict::tie && !cursor.at_leaf())
        fork = std::min(fork, traversal.tied(first_tied_[parent], fork != none));
      if (finished()) return stop();
      if (fork != none) {
        observer.repeated(cursor, fork + 1);
        branches_.close(fork + 1);
      } else if (cursor.at_leaf()) {
        verdict == Verdict::better ? best.take() : best.challenge();
      } else if (cursor.depth() < bottom) {
        open();
        continue;
      } else {
        traversal.reached();
      }
      cursor.record(branches_.recent);
    }
  }

 private:
  void open() {
    first_tied_.resize(cursor.depth() + 1);
    first_tied_.back() = none;
    observer.expanded(cursor);
    branches_.open();
  }

  // If an automorphism takes an earlier node here, the depth at which their paths part.
  u32 repeat(bool insist) {
    const bool leaf = cursor.at_leaf();
    if (leaf && repeats(best.node, true)) return cursor.fork(best.node);
    return repeats(branches_.recent, insist || leaf) ? cursor.fork(branches_.recent) : none;
  }

  // A saved node can be a later one, if a traversal has started over.
  bool repeats(SavedNode& saved, bool insist) {
    const u32 fork = cursor.fork(saved);
    return cursor.match(saved, insist) && saved.path[fork] < cursor.path()[fork];
  }

  Branches branches_;
  Vector<Vertex> first_tied_;  // by depth: the first child that has the best words
};

}  // namespace canon
