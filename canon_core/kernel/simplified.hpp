// From a labelled multigraph to the simple graph that the search sees.
#pragma once

#include <set>

#include "locality.hpp"
#include "multigraph.hpp"

namespace canon {

// Fills in the graph and colours of `out`. Loops become part of their vertex's colour.
class Simplified {
 public:
  Simplified(const Multigraph& input, ColouredGraph& out)
      : bundles(size_of(input.edges.texts), input.directed), edge_count(size_of(input.sources)) {
    out.graph = incidence(input);
    labels = input.vertices.ranks;
    if (out.graph.size() >= beyond_cache) {
      old_ = renumber_for_locality(out.graph);
      for (Vertex v = 0; v < old_.size(); ++v) labels[v] = input.vertices.ranks[old_[v]];
    }
    out.colours = labels;
    if (!simple(out.graph)) merge_parallels(out);
  }

  Bundles bundles;
  u32 edge_count;
  Vector<u32> labels;  // by vertex

  // The input's number for a vertex of `out`.
  Vertex original(Vertex v) const { return old_.empty() ? v : old_[v]; }

  // Whether the input has loops or parallel edges.
  bool merged() const { return !loops_.empty(); }

  // The colour of a vertex's loops, or `none`.
  u32 loops(Vertex v) const { return loops_.empty() ? none : loops_[v]; }

 private:
  // An arc at both ends of each edge, and one for a loop, coloured by code.
  static Graph incidence(const Multigraph& input) {
    const auto &sources = input.sources, &targets = input.targets, &labels = input.edges.ranks;
    const u32 m = size_of(sources), label_count = size_of(input.edges.texts);
    Graph graph;
    graph.offsets.assign(input.vertices.ranks.size() + 2, 0);
    u32* const ends = graph.offsets.data() + 1;
    for (u32 e = 0; e < m; ++e)
      ++ends[sources[e] + 1], ends[targets[e] + 1] += sources[e] != targets[e];
    std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
    graph.heads.resize(graph.offsets.back());
    graph.offsets.pop_back();

    if (label_count <= 1 && !input.directed) {
      for (u32 e = 0; e < m; ++e) {
        if (e + 16 < m) {
          prefetch(graph.heads.data() + ends[sources[e + 16]]);
          prefetch(graph.heads.data() + ends[targets[e + 16]]);
        }
        const Vertex u = sources[e], v = targets[e];
        graph.heads[ends[u]++] = v;
        if (u != v) graph.heads[ends[v]++] = u;
      }
      return graph;
    }
    graph.colours.resize(graph.heads.size());
    const auto add = [&](Vertex u, Vertex v, Code code) {
      graph.colours[ends[u]] = code;
      graph.heads[ends[u]++] = v;
    };
    Vector<u32> starts(label_count + 1), sorted(m);
    for (u32 label : labels) ++starts[label];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (u32 e = m; e-- > 0;) sorted[--starts[labels[e]]] = e;
    for (u32 label = 0; label < label_count; ++label) {
      const Span<u32> edges{sorted.data() + starts[label], sorted.data() + starts[label + 1]};
      for (u32 e : edges) add(sources[e], targets[e], 2 * label);
      for (u32 e : edges)
        if (sources[e] != targets[e]) add(targets[e], sources[e], 2 * label + input.directed);
    }
    return graph;
  }

  static bool simple(const Graph& graph) {
    Vector<Vertex> seen_from(graph.size(), none);
    bool repeated = false;
    for (Vertex v = 0; v < graph.size() && !repeated; ++v) {
      seen_from[v] = v;
      for (Vertex w : graph.neighbours(v)) repeated |= std::exchange(seen_from[w], v) == v;
    }
    return !repeated;
  }

  // Calls visit(neighbour, codes) for each neighbour of v.
  template <class Visit>
  void each_bundle(const Graph& graph, Vertex v, Visit visit) {
    row_.clear();
    graph.each_arc(v, [&](Vertex w, Code code) { row_.emplace_back(w, code); });
    std::sort(row_.begin(), row_.end());
    for (u32 i = 0; i < row_.size();) {
      const Vertex w = row_[i].first;
      for (codes_.clear(); i < row_.size() && row_[i].first == w; ++i)
        codes_.push_back(row_[i].second);
      visit(w, codes_);
    }
  }

  void merge_parallels(ColouredGraph& out) {
    const u32 n = out.graph.size();
    std::set<Bundles::Codes> all;
    for (Vertex v = 0; v < n; ++v)
      each_bundle(out.graph, v, [&](Vertex, const auto& codes) {
        if (codes.size() > 1) all.insert(codes);
      });
    bundles.number({all.begin(), all.end()});

    Graph merged;
    merged.reserve(n, out.graph.arcs(), true);
    loops_.assign(n, none);
    Vector<std::pair<u32, Vertex>> arcs;
    Vector<u64> kinds(n);
    for (Vertex v = 0; v < n; ++v) {
      arcs.clear();
      each_bundle(out.graph, v, [&](Vertex w, const auto& codes) {
        if (w == v) loops_[v] = bundles.colour(codes);
        else arcs.emplace_back(bundles.colour(codes), w);
      });
      std::sort(arcs.begin(), arcs.end());
      for (auto [colour, w] : arcs) merged.add_arc(w, colour, true);
      merged.end_row();
      kinds[v] = u64{out.colours[v]} << 32 | u32(loops_[v] + 1);
    }
    out.graph = std::move(merged);
    out.colours = dense_ranks(kinds);
  }

  Vector<Vertex> old_;
  Vector<u32> loops_;
  Vector<std::pair<Vertex, Code>> row_;
  Bundles::Codes codes_;
};

}  // namespace canon
