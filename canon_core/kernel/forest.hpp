// A graph as the trace shows it: breadth-first trees, and a pointer for each other edge.
#pragma once

#include "simplified.hpp"

namespace canon {

class Forest {
 public:
  // Nodes go by their positions in `order`.
  struct Node {
    u32 parent = none;
    Code code = 0;  // of the edge from the parent
    u32 children = 0, children_end = 0;
    u32 anchor = 0, label = 0;
    u32 pointers = 0;
  };

  // Every tie is settled by `ranked`.
  Forest(const Graph& graph, const Simplified& simplified, const Vector<Vertex>& ranked)
      : graph_(graph),
        simplified_(simplified),
        bundles_(simplified.bundles),
        plain_(!graph.coloured() && !simplified.merged()),
        places_(graph.size()),
        targets_(simplified.edge_count),
        codes_(plain_ ? 0 : simplified.edge_count),
        earlier_(graph.size() + 1),
        found_(graph.size() + 1) {
    for (u32 rank = 0; rank < ranked.size(); ++rank) {
      if (rank + 24 < ranked.size()) prefetch(&places_[ranked[rank + 24]]);
      places_[ranked[rank]].rank = rank;
    }
    order.reserve(graph.size()), nodes.reserve(graph.size()), ends_.reserve(graph.size());
    if (bundles_.directed())
      for (Vertex v : ranked)
        if (places_[v].number == none && !entered(v)) grow_tree(v);
    for (u32 rank = 0; order.size() < ranked.size(); ++rank)
      if (places_[ranked[rank]].number == none) grow_tree(ranked[rank]);
  }

  Vector<Vertex> order;
  Vector<Node> nodes;
  Vector<u32> roots;

  // The anchors at which a node's pointers end.
  Span<u32> pointers(u32 number) const {
    return {targets_.data() + nodes[number].pointers, targets_.data() + ends_[number]};
  }

  // The codes of a node's pointers; null where the code of every edge is 0.
  const Code* codes(u32 number) const {
    return codes_.data() ? &codes_[nodes[number].pointers] : nullptr;
  }

 private:
  struct Place {
    u32 rank, number = none;
  };

  bool entered(Vertex v) const {
    bool found = simplified_.loops(v) != none;
    graph_.each_run(v, [&](u32 colour, Span<Vertex>) {
      bundles_.each_code(colour, [&](Code code) { found |= code % 2; });
    });
    return found;
  }

  void grow_tree(Vertex root) {
    roots.push_back(size_of(order));
    add(root, none, 0);
    for (u32 number = roots.back(); number < order.size(); ++number) {
      graph_.look_ahead({&order[number], order.data() + order.size()}, places_.data());
      if (graph_.size() >= beyond_cache && number + 3 < order.size())
        prefetch_ends(order[number + 3]);
      visit(number);
    }
  }

  void prefetch_ends(Vertex v) const {
    for (Vertex w : graph_.neighbours(v))
      if (places_[w].number < ends_.size()) prefetch(&ends_[places_[w].number]);
  }

  void add(Vertex v, u32 parent, Code code) {
    places_[v].number = size_of(order);
    order.push_back(v);
    nodes.push_back({parent, code});
  }

  // An edge outside the forest stands at its earlier end, which keeps room for it. The later end
  // fills it in, and so the pointers come out sorted.
  void visit(u32 number) {
    const Vertex v = order[number];
    if (number + 8 < order.size()) prefetch(&simplified_.labels[order[number + 8]]);
    nodes[number].label = simplified_.labels[v];
    ends_.push_back(nodes[number].pointers = room_);
    found_count_ = 0;
    const bool anchored = plain_ ? join_plainly(v, number) : join_bundles(v, number);
    if (anchored) nodes[number].anchor = ++anchors_;

    if (found_count_ > 1) std::sort(found_.data(), found_.data() + found_count_);
    nodes[number].children = size_of(order);
    for (u64 child : Span<u64>{found_.data(), found_.data() + found_count_}) {
      const u32 arc = u32(child);
      add(graph_.heads[arc], number, bundles_.first(graph_.colour(arc)));
    }
    nodes[number].children_end = size_of(order);
  }

  // Notes v's children, and fills in the pointers that end at v. Returns whether there are any.
  bool join_bundles(Vertex v, u32 number) {
    const u32 parent = nodes[number].parent;
    bool anchored = false;
    const auto point = [&](u32 from, u32 colour, bool but_the_first) {
      bundles_.each_code(colour, [&](Code code) {
        if (std::exchange(but_the_first, false)) return;
        const u32 at = ends_[from]++;
        targets_[at] = anchors_ + 1, codes_[at] = code;
        anchored = true;
      });
    };
    if (const u32 loops = simplified_.loops(v); loops != none)
      room_ += bundles_.size(loops), point(number, loops, false);
    for (u32 arc = graph_.offsets[v], end = graph_.offsets[v + 1]; arc < end; ++arc) {
      const Place place = places_[graph_.heads[arc]];
      const u32 colour = graph_.colours[arc];
      if (place.number < number) {
        point(place.number, bundles_.reversed(colour), place.number == parent);
        continue;
      }
      room_ += bundles_.size(colour) - (place.number == none);
      if (place.number == none) found_[found_count_++] = u64{place.rank} << 32 | arc;
    }
    return anchored;
  }

  // The same for a graph whose edges are all alike and single. Whether a neighbour is earlier
  // cannot be foreseen, so the neighbours are gathered without a branch.
  bool join_plainly(Vertex v, u32 number) {
    const u32 parent = nodes[number].parent, anchor = anchors_ + 1;
    const Vertex* const heads = graph_.heads.data();
    const Place* const places = places_.data();
    u32* const earlier = earlier_.data();
    u64* const found = found_.data();
    u32 count = 0, children = 0;
    for (u32 arc = graph_.offsets[v], end = graph_.offsets[v + 1]; arc < end; ++arc) {
      const Place place = places[heads[arc]];
      earlier[count] = place.number;
      count += (place.number < number) & (place.number != parent);
      found[children] = u64{place.rank} << 32 | arc;
      children += place.number == none;
    }
    room_ += graph_.degree(v) - count - (parent != none) - children;
    found_count_ = children;
    u32 *const ends = ends_.data(), *const targets = targets_.data();
    for (u32 i = 0; i < count; ++i) targets[ends[earlier[i]]++] = anchor;
    return count != 0;
  }

  const Graph& graph_;
  const Simplified& simplified_;
  const Bundles& bundles_;
  const bool plain_;      // whether all edges are alike, with no loop and no two in parallel
  Vector<Place> places_;  // by vertex
  Buffer<u32> targets_;   // by pointer
  Buffer<Code> codes_;    // likewise
  Vector<u32> ends_;      // by node: the end of its pointers so far
  Buffer<u32> earlier_;   // the earlier neighbours of the vertex at hand
  Buffer<u64> found_;     // the children of the vertex at hand: each one's rank, and the arc to it
  u32 found_count_ = 0, anchors_ = 0, room_ = 0;
};

}  // namespace canon
