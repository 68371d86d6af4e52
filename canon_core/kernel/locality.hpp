// Renumbers a large graph breadth first, so that every later pass finds neighbours close in memory.
#pragma once

#include "graph.hpp"

namespace canon {

struct Renumbering {
  Vector<Vertex> old;  // the old number of each vertex; empty if nothing has changed
  u32 widest = 0;      // the most vertices that were waiting at once
};

// Keeps at least `width` vertices waiting, and starts more trees if need be, because the memory
// serves many reads as fast as one. Gives up on a graph too tangled for any order to be local.
inline Renumbering renumber_breadth_first(Graph& graph, u32 width) {
  const u32 n = graph.size();
  Graph near;
  near.reserve(n, graph.arcs(), graph.coloured());
  Vector<Vertex> old, numbers(n, none);
  old.reserve(n);
  const auto number = [&](Vertex v) {
    if (numbers[v] == none) numbers[v] = size_of(old), old.push_back(v);
    return numbers[v];
  };
  u32 widest = 0;
  for (Vertex next = 0, root = 0; next < n; ++next) {
    while (old.size() < next + width && root < n) number(root++);
    widest = std::max(widest, size_of(old) - next);
    const bool many_cycles = near.arcs() > old.size() + next + n / 256;
    if (widest > n / 8 && many_cycles) return {};
    graph.look_ahead<3>({old.data() + next, old.data() + old.size()}, numbers.data());
    graph.each_arc(old[next], [&](Vertex w, u32 colour) {
      near.add_arc(number(w), colour, graph.coloured());
    });
    near.end_row();
  }
  graph = std::move(near);
  return {std::move(old), widest};
}

// Long thin parts come out of the first round interleaved, and a second round takes them apart.
inline Vector<Vertex> renumber_for_locality(Graph& graph) {
  constexpr u32 width = 80;
  Renumbering first = renumber_breadth_first(graph, width);
  if (first.old.empty() || first.widest > 8 * width) return std::move(first.old);
  Renumbering second = renumber_breadth_first(graph, 1);
  for (Vertex& v : second.old) v = first.old[v];
  return std::move(second.old.empty() ? first.old : second.old);
}

}  // namespace canon
