// A molecule without its stereo, against whose symmetry classes marks are stated and written.
// chem/identity/stereo.py is the definition.
#pragma once

#include <optional>

#include "../../engine.hpp"
#include "graph.hpp"

namespace canon::chem {

class Frame {
 public:
  Frame(const Table& table, const LabelledGraph& plain, Scheme scheme, Budget& budget)
      : table_(table), plain_(plain), scheme_(scheme), budget_(budget) {}

  // Whether two ligands of one atom are alike but for stereo.
  bool is_tied(const Mark& mark) {
    const auto [a, b, c, d] = mark.ligands;
    if (alike(a, b) || alike(c, d)) return true;
    return mark.is_centre() && (alike(a, c) || alike(a, d) || alike(b, c) || alike(b, d));
  }

  // Whether no symmetry inverts a centre or moves it elsewhere.
  bool is_unique(const Mark& mark) {
    const int own = rank(mark.first);
    return !is_tied(mark) && std::count(ranks_.begin(), ranks_.end(), own) == 1;
  }

  const Vector<Permutation>& generators() { return search(), generators_; }

  Budget& budget() { return budget_; }

  // A copy of the plain graph, with the marks written into it.
  LabelledGraph with_marks(const MarkList& marks) {
    LabelledGraph graph = plain_;
    for (const Mark& mark : marks)
      if (is_tied(mark)) add_orderings(mark, graph);
      else add_name(mark, graph);
    return graph;
  }

  Labelling label(const MarkList& marks) {
    return canon::label(with_marks(marks).for_search(), scheme_, budget_);
  }

 private:
  // An atom's rank is the first place in the canonical order of any atom in its orbit. A hydrogen
  // and a lone pair rank as themselves, below every atom.
  int rank(int ligand) { return ligand < 0 ? ligand : (search(), ranks_[ligand]); }

  // A double bond with a hydrogen at each end is written without searching the frame at all.
  bool above(int a, int b) { return a < 0 || b < 0 ? a > b : rank(a) > rank(b); }

  bool alike(int a, int b) {
    if (a < 0 || b < 0) return a == b;
    const Atom &first = table_.atoms[a], &second = table_.atoms[b];
    return first.element == second.element && first.hydrogens == second.hydrogens &&
           first.degree == second.degree && rank(a) == rank(b);
  }

  void search() {
    if (!ranks_.empty()) return;
    auto [order, found] = order_and_symmetry(plain_.for_search(), scheme_, budget_);
    ranks_.resize(order.size());
    for (u32 place = size_of(order); place-- > 0;) ranks_[found.least[order[place]]] = place;
    for (Vertex v = 0; v < order.size(); ++v) ranks_[v] = ranks_[found.least[v]];
    generators_ = std::move(found.group.generators);
  }

  void add_name(const Mark& mark, LabelledGraph& graph) {
    const auto [a, b, c, d] = mark.ligands;
    const bool disagrees = above(a, b) ^ above(c, d);
    if (mark.is_centre()) {
      const bool odd = disagrees ^ above(a, c) ^ above(a, d) ^ above(b, c) ^ above(b, d);
      graph.vertices.set(mark.first, atom_label(table_.atoms[mark.first], odd ? "@@" : "@"));
    } else {
      const int bond = table_.bond_between(mark.first, mark.last);
      graph.edges.set(bond, Label(bond_label(table_.bonds[bond])) << (disagrees ? "trans" : "cis"));
    }
  }

  // A vertex for each ordering of the ligands that has the mark's shape and the least ranks.
  void add_orderings(const Mark& mark, LabelledGraph& graph) {
    // The first four are the flips of a plane; all twelve are the rotations of a centre.
    static constexpr Ligands orders[] = {{0, 1, 2, 3}, {1, 0, 3, 2}, {2, 3, 0, 1}, {3, 2, 1, 0},
                                         {0, 2, 3, 1}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 2, 0},
                                         {2, 0, 1, 3}, {2, 1, 3, 0}, {3, 0, 2, 1}, {3, 1, 0, 2}};
    const int count = mark.is_centre() ? 12 : 4;
    Ligands ranked[12];
    for (int i = 0; i < count; ++i)
      for (int place = 0; place < 4; ++place)
        ranked[i][place] = rank(mark.ligands[orders[i][place]]);
    const Ligands least = *std::min_element(ranked, ranked + count);
    for (int i = 0; i < count; ++i) {
      if (ranked[i] != least) continue;
      const Vertex ordering = graph.add_vertex(mark.is_centre() ? "centre" : "plane");
      graph.add_edge(ordering, mark.first);
      if (!mark.is_centre()) graph.add_edge(ordering, mark.last);
      for (int place = 0; place < 4; ++place)
        if (const int v = mark.ligands[orders[i][place]]; v >= 0)
          graph.add_edge(ordering, v, Label() << place + 1);
    }
  }

  const Table& table_;
  const LabelledGraph& plain_;
  Scheme scheme_;
  Budget& budget_;
  Vector<int> ranks_;  // by vertex; empty until the frame has been searched
  Vector<Permutation> generators_;
};

}  // namespace canon::chem
