// A molecule at one level, and what the caller asks for.
#pragma once

#include "identity/idle_marks.hpp"
#include "molecule.hpp"

namespace canon::chem {

// An auxiliary vertex, and the atoms that it joins.
struct Pool {
  Label label;
  Vector<int> atoms;
  int charge = 0;  // that it has taken over from them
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

inline void drop_idle_marks(View& view, Scheme scheme, Budget& budget) {
  if (view.table.marks.empty()) return;
  const LabelledGraph plain = view.plain_graph();
  Frame frame(view.table, plain, scheme, budget);
  IdleMarks::drop(frame, view.table.marks);
}

// `charge+1`, `protons-2`.
inline Label signed_label(std::string_view word, int number) {
  return Label(word) << (number < 0 ? "" : "+") << number;
}

}  // namespace canon::chem
