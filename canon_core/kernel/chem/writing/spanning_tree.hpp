// The depth-first walk along which a SMILES is written.
#pragma once

#include <tuple>

#include "../rings.hpp"

namespace canon::chem {

class SpanningTree {
 public:
  struct Node {
    int place = -1;  // among the written atoms
    Link parent{-1, -1};
    int closures = 0, count = 0;  // how many of `links` close a ring, and how many there are
    Link links[most_neighbours];  // ring closures and then children, as they are written
  };

  // `kinds` sorts the bonds, and `priorities` the atoms.
  SpanningTree(const Table& table, const Vector<int>& kinds, const Vector<int>& priorities)
      : nodes(table.atoms.size()), table_(table), kinds_(kinds), priorities_(priorities) {
    Vector<int> atoms(nodes.size());
    for (int v = 0; v < table.atom_count(); ++v) atoms[priorities[v]] = v;
    for (int v : atoms)
      if (nodes[v].place < 0) roots.push_back(v), visit(v);
  }

  Vector<Node> nodes;  // by atom
  Vector<int> roots;

 private:
  // Rings are closed first. Chains come before ring bonds, so that they stand in brackets, and a
  // ring goes on through its double bond.
  std::tuple<int, int, int> precedence(Link link) const {
    const int stage = nodes[link.atom].place >= 0 ? 0 : table_.bonds[link.bond].in_ring ? 2 : 1;
    return {stage, stage == 1 ? 0 : -(kinds_[link.bond] / 4), priorities_[link.atom]};
  }

  void add_closure(int v, Link link) {
    Node& node = nodes[v];
    std::copy_backward(node.links + node.closures, node.links + node.count,
                       node.links + node.count + 1);
    node.links[node.closures++] = link, ++node.count;
  }

  void visit(int v) {
    Node& node = nodes[v];
    node.place = written_++;
    Vector<Link> links(table_.atoms[v].begin(), table_.atoms[v].end());
    std::sort(links.begin(), links.end(),
              [&](Link a, Link b) { return precedence(a) < precedence(b); });
    for (Link link : links) {
      const Link back{std::int16_t(v), link.bond};
      if (nodes[link.atom].place < 0) {
        node.links[node.count++] = link;
        nodes[link.atom].parent = back;
        visit(link.atom);
      } else if (nodes[link.atom].place < node.place && link.bond != node.parent.bond) {
        add_closure(v, link), add_closure(link.atom, back);
      }
    }
  }

  const Table& table_;
  const Vector<int>&kinds_, &priorities_;
  int written_ = 0;
};

}  // namespace canon::chem
