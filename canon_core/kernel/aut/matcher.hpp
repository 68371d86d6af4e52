// Guesses an automorphism from two nodes with the same cells, and verifies it.
//
// The singletons of one node go to the singletons of the other, and whatever chains that leaves
// open are closed into cycles. Between leaves this is the paper's explicit automorphism. Between
// inner nodes it finds the sparse ones long before a leaf, as Saucy does.
#pragma once

#include "../budget.hpp"
#include "../graph.hpp"
#include "group.hpp"

namespace canon {

class Matcher {
 public:
  Matcher(const ColouredGraph& input, Budget& budget)
      : graph_(input.graph),
        colours_(input.colours),
        budget_(budget),
        image_(identity(graph_.size())),
        marks_(graph_.size()) {}

  // Whether the guess that sends each from[i] to to[i] is an automorphism other than the identity.
  bool match(const Vertex* from, const Vertex* to, u32 count) {
    budget_.spend(count + 4);
    for (const Move& move : found_) image_[move.from] = move.from;
    found_.clear();
    marks_.clear();
    for (u32 i = 0; i < count; ++i) {
      if (from[i] == to[i]) continue;
      if (colours_[from[i]] != colours_[to[i]]) return false;
      found_.push_back({from[i], image_[from[i]] = to[i]});
      marks_.set(to[i]);
    }
    for (u32 i = 0, given = size_of(found_); i < given; ++i) {
      const Vertex start = found_[i].from;
      if (marks_.has(start)) continue;
      Vertex end = start;
      while (image_[end] != end) end = image_[end];
      found_.push_back({end, image_[end] = start});
    }
    return !found_.empty() &&
           std::all_of(found_.rbegin(), found_.rend(), [&](Move move) { return keeps_arcs(move); });
  }

  // The last guess.
  const Permutation& found() const { return found_; }
  Vertex image(Vertex v) const { return image_[v]; }

 private:
  bool keeps_arcs(Move move) {
    const u32 degree = graph_.degree(move.from);
    if (degree != graph_.degree(move.to)) return false;
    budget_.spend(degree);
    bool kept = true;
    u32 arc = graph_.offsets[move.from];
    graph_.each_run(move.to, [&](u32 colour, Span<Vertex> heads) {
      // Rows ascend by colour, so the two ends of a run settle the colours of all of it.
      const u32 first = std::exchange(arc, arc + heads.size());
      kept = kept && graph_.colour(first) == colour && graph_.colour(arc - 1) == colour &&
             maps_into({&graph_.heads[first], graph_.heads.data() + arc}, heads);
    });
    return kept;
  }

  bool maps_into(Span<Vertex> sources, Span<Vertex> targets) {
    marks_.clear();
    marks_.set_all(targets);
    return std::all_of(sources.begin(), sources.end(),
                       [&](Vertex v) { return marks_.has(image_[v]); });
  }

  const Graph& graph_;
  const Vector<u32>& colours_;
  Budget& budget_;
  Vector<Vertex> image_;
  Marks marks_;
  Permutation found_;
};

}  // namespace canon
