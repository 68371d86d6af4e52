// Experimental paths, which find automorphisms before a breadth-first search reaches any leaf.
//
// One experiment follows a reference path to a leaf. Then, from the bottom up, it looks below each
// other child of each node on that path for a leaf with the same words, which gives an
// automorphism. Its results only ever prune, so it may stop at any time. Its work is paid for from
// a credit, which grows with the main search's work and with each automorphism found.
#pragma once

#include "../aut/orbits.hpp"
#include "best_words.hpp"
#include "branches.hpp"

namespace canon {

class Experiments {
 public:
  Experiments(Cursor& cursor, Invariants invariants, Sources& sources, Stats& stats)
      : cursor_(cursor),
        stats_(stats),
        words_(invariants),
        branches_(cursor, sources, stats),
        credited_until_(cursor.budget.spent()) {
    cursor.watch(reference_);
  }

  // Whether the credit covers what the last experiment cost, if that one had to give up.
  bool affordable(bool group_is_probably_known) {
    const bool promising = cursor_.generators.size() != 0 && !group_is_probably_known;
    const double share = promising ? share_if_promising : share_otherwise;
    credit_ += share * double(work() - std::exchange(credited_until_, work()));
    return credit_ >= credit_needed_;
  }

  // Siblings that match one by one each cost a whole refinement, which an experiment would save.
  bool overdue() const {
    return reference_.depth() == 0 && cursor_.generators.size() >= matches_before_experiment;
  }

  // Runs one experiment below the cursor, on a reference path that begins with `prefix`. Its search
  // with backtracking stops after about `allowance` work that finds nothing, whatever the credit.
  void run(Span<Vertex> prefix, u64 allowance = UINT64_MAX) {
    const u64 start = work();
    const u32 top = cursor_.depth();
    const bool first = reference_.depth() == 0;
    follow_reference(prefix);
    credit_ -= double(work() - start);
    all_leaves_alike_ = first && prove_single_orbits(top);
    const bool finished = try_other_children(allowance);
    branches_.close();
    credit_needed_ = finished ? 0 : double(work() - start);
    credited_until_ = work();
  }

  // Of the last experiment.
  bool all_leaves_alike() const { return all_leaves_alike_; }
  const Vector<Vertex>& reference_path() const { return reference_.path; }
  const BestWords& reference_words() const { return words_; }

 private:
  // These were tuned on the graphs of benchmarks/hard_graphs.py. No key depends on them.
  //
  // The credit gains a share of the main search's work, which is greater while some automorphisms
  // are known and more are likely.
  static constexpr double share_if_promising = 0.4, share_otherwise = 0.1;
  // It gains this multiple of the work that found an automorphism.
  static constexpr double reward = 2;
  // It may be overdrawn by the cost of this many paths to a leaf.
  static constexpr double overdraft_paths = 3;
  static constexpr u32 matches_before_experiment = 8;
  // Enough to choose from, without a scan of a huge cell at every step.
  static constexpr u32 children_scanned = 1024;

  u64 work() const { return cursor_.budget.spent(); }

  Verdict step(Vertex v, Recorder::Goal goal) {
    ++stats_.experimental_nodes;
    return words_.compare_child(cursor_, v, goal);
  }

  void follow_reference(Span<Vertex> prefix) {
    words_.forget_below(cursor_.depth());
    for (u32 i = 0; !cursor_.at_leaf(); ++i) {
      const Span<Vertex> children = some_children();
      const Vertex v =
          i < prefix.size() ? prefix[i] : *std::min_element(children.begin(), children.end());
      work_at_.resize(cursor_.depth() + 1);
      work_at_.back() = work();
      branches_.open(v);
      step(v, Recorder::Goal::beat);
    }
    work_at_.push_back(work());
    cursor_.record(reference_);
    settled_when_.resize(cursor_.graph.size());
    for (u32 i = 0; i < reference_.settled.size(); ++i) settled_when_[reference_.settled[i]] = i;
    cursor_.budget.spend(reference_.settled.size());
  }

  // Goes up the reference path for as long as paths without backtracking show each target cell to
  // be one orbit. That takes no list of the children, so many equal pieces cost linear time.
  // Returns whether it got as far as `top`.
  bool prove_single_orbits(u32 top) {
    Orbits orbits(cursor_.graph.size());
    for (u32 depth = reference_.depth(); depth-- > top; branches_.close(depth)) {
      const Vertex base = reference_.path[depth];
      const auto outside = [&](Vertex v) { return orbits.least(v) != orbits.least(base); };
      for (;;) {
        cursor_.ascend_to(depth);
        const Span<Vertex> children = cursor_.children();
        if (orbits.size(base) == children.size()) break;
        const u64 start = work();
        if (!follow_path(*std::find_if(children.begin(), children.end(), outside), depth))
          return branches_.close(depth + 1), false;
        orbits.add(cursor_.generators.all().back());
        credit_ = std::max(credit_, 0.0) + reward * double(work() - start);
      }
    }
    return true;
  }

  // Searches below each child off the reference path, with backtracking. Returns whether it
  // finished.
  bool try_other_children(u64 allowance) {
    u64 fruitless = 0;
    for (Vertex v = branches_.next(); v != none;) {
      if (fruitless > allowance) return false;
      const u32 depth = cursor_.depth();
      const u64 start = work(), first_node = stats_.experimental_nodes;
      const double overdraft = overdraft_paths * double(work_at_.back() - work_at_[depth]);
      const double allowed = std::max(credit_, 0.0) + overdraft;
      const auto still_below = [&] {
        return v != none && cursor_.fork(reference_) < cursor_.depth();
      };
      bool found = false;
      do {
        found = follow_path(v, depth);
        v = branches_.next();
      } while (still_below() && work() - start <= allowed);

      const double cost = double(work() - start);
      credit_ = found ? std::max(credit_, 0.0) + reward * cost : credit_ - cost;
      if (!found) fruitless += work() - start;
      if (still_below()) return false;
      // A child that differs at once costs the main search just as much, so it is no reason to
      // stop.
      const bool costly = !found && stats_.experimental_nodes > first_node + 1;
      if (costly && credit_ < -overdraft) return v == none;
    }
    return true;
  }

  // Goes down from the child v for as long as the words tie. The path leaves the reference path at
  // `fork`. Returns whether an automorphism maps one onto the other.
  bool follow_path(Vertex v, u32 fork) {
    for (; step(v, Recorder::Goal::equal) == Verdict::tie; branches_.open(v = likeliest_child())) {
      if (cursor_.match(reference_, cursor_.at_leaf())) return branches_.close(fork + 1), true;
      if (cursor_.match(branches_.recent, false)) {
        branches_.close(std::max(fork, cursor_.fork(branches_.recent)) + 1);
        break;
      }
      if (cursor_.at_leaf()) break;
    }
    return false;
  }

  // Prefers the reference path's own vertices, so that a sparse automorphism shows early.
  Vertex likeliest_child() {
    const Vertex same = reference_.path[cursor_.depth()];
    if (cursor_.cells.cell_of(same) == cursor_.target().cell) return same;
    const Span<Vertex> children = some_children();
    cursor_.budget.spend(children.size() / 32);
    return *std::min_element(children.begin(), children.end(), [&](Vertex a, Vertex b) {
      return settled_when_[a] < settled_when_[b];
    });
  }

  Span<Vertex> some_children() {
    const Span<Vertex> all = cursor_.children();
    return {all.first, all.first + std::min(all.size(), children_scanned)};
  }

  Cursor& cursor_;
  Stats& stats_;
  BestWords words_;
  Branches branches_;
  SavedNode reference_;
  Vector<u32> settled_when_;  // by vertex: when it became a singleton on the reference path
  Vector<u64> work_at_;       // by depth: the work done when the reference path got there
  double credit_ = 0, credit_needed_ = 0;
  u64 credited_until_;
  bool all_leaves_alike_ = false;
};

}  // namespace canon
