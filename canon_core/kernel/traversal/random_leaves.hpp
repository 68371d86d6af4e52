// Finds automorphisms by the birthday paradox, as dejavu does (Anders and Schweitzer).
//
// Random paths are followed to their leaves, and two with the same words are matched. Where the
// leaves fall into k classes, that takes about the square root of k paths, while an experiment
// with one reference path must look at about k leaves. Projective planes are such graphs.
#pragma once

#include <unordered_map>

#include "cursor.hpp"

namespace canon {

class RandomLeaves {
 public:
  explicit RandomLeaves(Cursor& cursor) : cursor_(cursor) {}

  // Works below the cursor for about `allowance`, and leaves the cursor where it was. Between calls
  // that node may only move down.
  void run(u64 allowance) {
    const u32 top = cursor_.depth();
    if (top_ == none) cursor_.watch(leaf_);
    if (std::exchange(top_, top) != top) paths_.clear(), matches_ = 0;
    const u64 end = cursor_.budget.spent() + allowance;
    while (!enough() && cursor_.budget.spent() < end && paths_.size() < most_paths) {
      const u64 hash = follow_random_path();
      const auto [earlier, fresh] =
          paths_.try_emplace(hash, cursor_.path().begin() + top, cursor_.path().end());
      if (!fresh) {
        cursor_.record(leaf_);
        cursor_.ascend_to(top);
        for (Vertex v : earlier->second) cursor_.descend(v, Silent{});
        matches_ += cursor_.match(leaf_, true);
      }
      cursor_.ascend_to(top);
    }
  }

  bool enough() const { return matches_ >= enough_matches; }

 private:
  // Each match is a random member of the group, and a few of those nearly always generate it.
  static constexpr u32 enough_matches = 6;
  static constexpr u32 most_paths = 1 << 16;  // a few megabytes

  // Returns a hash of its words.
  u64 follow_random_path() {
    u64 hash = 0;
    const auto add = [&](Word word) { return hash = scramble(hash ^ word), true; };
    while (!cursor_.at_leaf()) {
      const Span<Vertex> children = cursor_.children();
      cursor_.descend(children[random_.below(children.size())], EachWord<decltype(add)>{add});
    }
    return hash;
  }

  Cursor& cursor_;
  Random random_;
  SavedNode leaf_;
  std::unordered_map<u64, Vector<Vertex>> paths_;  // from `top_` down, by the hash of their words
  u32 top_ = none, matches_ = 0;
};

}  // namespace canon
