// A SMILES for people to read, in the style of RDKit's. It is not a key.
#pragma once

#include <string>

#include "../identity/cages.hpp"
#include "aromaticity.hpp"
#include "formula.hpp"
#include "priorities.hpp"
#include "spanning_tree.hpp"

namespace canon::chem {

class SmilesWriter {
 public:
  // `places` is a canonical order of the atoms. The slashes of two marked double bonds may give a
  // geometry to one between them, which the caller must check.
  static std::string write(const Table& table, const Vector<u32>& places) {
    SmilesWriter writer(table, places);
    Vector<std::string> parts;
    for (int root : writer.tree_.roots) {
      writer.write_tree(root);
      parts.push_back(std::exchange(writer.text_, {}));
    }
    std::sort(parts.begin(), parts.end());
    for (u32 i = 1; i < parts.size(); ++i) parts[0] += '.' + parts[i];
    return std::move(parts[0]);
  }

 private:
  SmilesWriter(const Table& table, const Vector<u32>& places)
      : table_(table),
        aromatic_(table),
        kinds_(bond_kinds()),
        tree_(table, kinds_, Priorities::of(table, kinds_, places)),
        slopes_(table.bonds.size()),
        digits_(table.bonds.size()) {
    MarkList planes;
    for (const Mark& mark : table.marks)
      if (!mark.is_centre()) planes.push_back(from_earlier_end(mark));
    std::sort(planes.begin(), planes.end(),
              [&](const Mark& a, const Mark& b) { return place(a.first) < place(b.first); });
    for (const Mark& mark : planes) add_slopes(mark);
  }

  // Four times the order, where aromatic counts as 4; and one more for a marked double bond.
  Vector<int> bond_kinds() const {
    Vector<int> kinds(table_.bonds.size());
    for (u32 i = 0; i < kinds.size(); ++i)
      kinds[i] = 4 * (aromatic_.bonds[i] ? 4 : table_.bonds[i].order);
    for (const Mark& mark : table_.marks)
      if (!mark.is_centre()) ++kinds[table_.bond_between(mark.first, mark.last)];
    return kinds;
  }

  int place(int v) const { return tree_.nodes[v].place; }

  Mark from_earlier_end(const Mark& mark) const {
    const auto [a, b, c, d] = mark.ligands;
    return place(mark.first) < place(mark.last) ? mark : Mark{mark.last, mark.first, {c, d, a, b}};
  }

  // A bond that shows on which side of a plane's end its ligands lie.
  struct Witness {
    int bond, sense;  // a rising bond puts the end's first ligand above it if `sense` is 1
  };

  // A bond that has a slope already, or else the one to the earliest neighbour in the tree.
  Witness witness(int end, int first, int second) const {
    const auto precedence = [&](int v) {
      if (v < 0) return std::tuple(true, true, most_atoms);
      const bool in_tree = tree_.nodes[v].parent.atom == end || tree_.nodes[end].parent.atom == v;
      return std::tuple(slopes_[table_.bond_between(end, v)] == 0, !in_tree, place(v));
    };
    const int v = precedence(first) < precedence(second) ? first : second;
    require(v >= 0);
    return {table_.bond_between(end, v), (v == first) == (place(end) < place(v)) ? 1 : -1};
  }

  void add_slopes(const Mark& mark) {
    const auto [a, b, c, d] = mark.ligands;
    const Witness first = witness(mark.first, a, b), last = witness(mark.last, c, d);
    int &opening = slopes_[first.bond], &closing = slopes_[last.bond];
    const int sense = first.sense * last.sense;
    if (opening == 0) opening = closing == 0 ? 1 : closing * sense;
    require(closing != -opening * sense);
    closing = opening * sense;
  }

  void write_tree(int v) {
    const SpanningTree::Node& node = tree_.nodes[v];
    write_atom(v);
    for (int i = 0; i < node.closures; ++i) write_ring_digit(v, node.links[i]);
    for (int i = 0; i < node.closures; ++i)
      if (place(node.links[i].atom) < place(v)) in_use_[digits_[node.links[i].bond]] = false;
    for (int i = node.closures; i < node.count; ++i) {
      const bool is_branch = i + 1 < node.count;
      if (is_branch) text_ += '(';
      write_bond(node.links[i].bond, 1);
      write_tree(node.links[i].atom);
      if (is_branch) text_ += ')';
    }
  }

  void write_ring_digit(int v, Link link) {
    int& digit = digits_[link.bond];
    if (place(link.atom) < place(v)) {
      write_bond(link.bond, -1);
    } else {
      for (digit = 1; in_use_[digit]; ++digit) require(digit < 99);
      in_use_[digit] = true;
    }
    if (digit > 9) text_ += '%', text_ += char('0' + digit / 10);
    text_ += char('0' + digit % 10);
  }

  // `way` is 1 if the bond is written from its earlier atom, and -1 if from its later one.
  void write_bond(int number, int way) {
    const Bond& bond = table_.bonds[number];
    if (slopes_[number] != 0) text_ += slopes_[number] == way ? '/' : '\\';
    else if (aromatic_.bonds[number]) return;
    else if (bond.order > 1) text_ += bond.order == 2 ? '=' : '#';
    else if (aromatic_.atoms[bond.source] && aromatic_.atoms[bond.target]) text_ += '-';
  }

  bool needs_brackets(int v) const {
    const Atom& atom = table_.atoms[v];
    const Element element = atom.element;
    if (atom.charge != 0 || atom.isotope != 0) return true;
    if (element == Element::C || is_halogen(element)) return false;
    if (element != Element::N && element != Element::O && element != Element::S &&
        element != Element::P && element != Element::B)
      return true;
    return atom.hydrogens != 0 &&
           (aromatic_.atoms[v] || table_.valence(v) != closed_valence(element, 0, 0));
  }

  void write_atom(int v) {
    const Atom& atom = table_.atoms[v];
    const Mark* const mark = centre_at(table_.marks, v);
    const bool in_brackets = mark || needs_brackets(v);
    if (in_brackets) text_ += '[';
    if (atom.isotope != 0) text_ += std::to_string(atom.isotope);
    const std::string_view symbol = facts(atom.element).symbol;
    text_ += aromatic_.atoms[v] ? char(symbol[0] - 'A' + 'a') : symbol[0];
    text_ += symbol.substr(1);
    if (!in_brackets) return;
    if (mark) text_ += is_clockwise(*mark) ? "@@" : "@";
    add_counted(text_, "H", atom.hydrogens);
    add_counted(text_, atom.charge > 0 ? "+" : "-", std::abs(atom.charge));
    text_ += ']';
  }

  bool is_clockwise(const Mark& mark) const {
    const int v = mark.first;
    const SpanningTree::Node& node = tree_.nodes[v];
    const bool follows = node.parent.atom >= 0;
    Ligands written = centre(table_, v).ligands;
    if (follows) written[0] = node.parent.atom;
    for (int i = 0; i < node.count; ++i) written[follows + i] = node.links[i].atom;
    require(table_.atoms[v].degree >= 3 && !aromatic_.atoms[v]);
    const bool moved_to_front = table_.atoms[v].degree == 3 && !follows;
    return is_odd(written) ^ is_odd(mark.ligands) ^ moved_to_front;
  }

  const Table& table_;
  const Aromaticity aromatic_;
  const Vector<int> kinds_;
  const SpanningTree tree_;
  Vector<int> slopes_;  // by bond: 1 if it rises from its earlier atom, -1 if it falls
  Vector<int> digits_;  // by bond that closes a ring
  std::bitset<100> in_use_;
  std::string text_;
};

}  // namespace canon::chem
