// The graph that the search sees: no loops, no parallel edges, and an arc each way between
// neighbours. An arc's colour stands for the labels and directions of all the edges under it, so it
// also decides the colour of the reverse arc.
#pragma once

#include "types.hpp"

namespace canon {

// The number of vertices from which it pays to plan the reads from memory.
inline constexpr u32 beyond_cache = 1 << 14;

struct Graph {
  Vector<u32> offsets{0};
  Vector<Vertex> heads;
  Vector<u32> colours;  // empty when all arcs are alike; else ascending within each row

  u32 size() const { return size_of(offsets) - 1; }
  u32 arcs() const { return size_of(heads); }
  u32 degree(Vertex v) const { return offsets[v + 1] - offsets[v]; }
  bool coloured() const { return !colours.empty(); }
  u32 colour(u32 arc) const { return coloured() ? colours[arc] : 0; }

  Span<Vertex> neighbours(Vertex v) const {
    return {heads.data() + offsets[v], heads.data() + offsets[v + 1]};
  }

  // Calls visit(neighbour, colour).
  template <class Visit>
  void each_arc(Vertex v, Visit visit) const {
    for (u32 arc = offsets[v], end = offsets[v + 1]; arc < end; ++arc)
      visit(heads[arc], colour(arc));
  }

  // Calls visit(colour, neighbours) for each colour at v, ascending.
  template <class Visit>
  void each_run(Vertex v, Visit visit) const {
    for (u32 arc = offsets[v], end = offsets[v + 1], next; arc < end; arc = next) {
      next = coloured() ? arc + 1 : end;
      while (next < end && colours[next] == colours[arc]) ++next;
      visit(colour(arc), Span<Vertex>{heads.data() + arc, heads.data() + next});
    }
  }

  // For a loop that is about to visit the `coming` vertices and to read `table` at their
  // neighbours: asks the memory for each link of that chain a few turns before it is needed.
  // A loop whose turns are short needs a longer `reach`.
  template <u32 reach = 1, class T>
  void look_ahead(Span<Vertex> coming, const T* table) const {
    if (coming.size() <= 24 * reach || size() < beyond_cache) return;
    prefetch(&offsets[coming[24 * reach]]);
    prefetch(neighbours(coming[14 * reach]).begin());
    for (Vertex w : neighbours(coming[6 * reach])) prefetch(table + w);
  }

  void reserve(u32 vertices, u32 arcs, bool with_colours) {
    offsets.reserve(vertices + 1);
    heads.reserve(arcs);
    if (with_colours) colours.reserve(arcs);
  }
  void add_arc(Vertex head, u32 colour, bool with_colours) {
    heads.push_back(head);
    if (with_colours) colours.push_back(colour);
  }
  void end_row() { offsets.push_back(arcs()); }

  // The subgraph on `members`, where `local` gives each one's index and `none` for the neighbours
  // that are left out.
  Graph induced(Span<Vertex> members, const Vector<u32>& local) const {
    Graph part;
    u32 most = 0;
    for (Vertex v : members) most += degree(v);
    part.reserve(members.size(), most, coloured());
    for (Span<Vertex> rest = members; rest.size() != 0; ++rest.first) {
      look_ahead(rest, local.data());
      each_arc(rest[0], [&](Vertex w, u32 colour) {
        if (local[w] != none) part.add_arc(local[w], colour, coloured());
      });
      part.end_row();
    }
    return part;
  }

  // Appends v's row as it reads once the vertices stand at `position`: its length, then its arcs.
  template <class Position>
  void append_row(Vertex v, Position position, Vector<u64>& out) const {
    out.push_back(degree(v));
    each_arc(v, [&](Vertex w, u32 colour) { out.push_back(u64{position(w)} << 32 | colour); });
    std::sort(out.end() - degree(v), out.end());
  }
};

// Colours are ranks: 0, 1, ... with none left out.
struct ColouredGraph {
  Graph graph;
  Vector<u32> colours;
};

}  // namespace canon
