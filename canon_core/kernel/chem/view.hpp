// A molecule at one level, and what the caller asks for.
#pragma once

#include "identity/graph.hpp"
#include "molecule.hpp"

namespace canon::chem {

// An auxiliary vertex, and the atoms that it joins.
struct Pool {
  Label label;
  Vector<int> atoms;
};

struct View {
  Table table;
  Vector<Pool> pools;

  // The atoms, bonds and pools, without stereo.
  LabelledGraph plain_graph() const {
    LabelledGraph graph(table);
    for (const Pool& pool : pools) {
      const Vertex vertex = graph.add_vertex(pool.label);
      for (int v : pool.atoms) graph.add_edge(vertex, v);
    }
    return graph;
  }
};

// `charge+1`, `protons-2`.
inline Label signed_label(std::string_view word, int number) {
  return Label(word) << (number < 0 ? "" : "+") << number;
}

}  // namespace canon::chem
