// The labelled graph that stands for a molecule, and its form for the search.
#pragma once

#include <charconv>
#include <cstring>

#include "../../multigraph.hpp"
#include "../table.hpp"

namespace canon::chem {

// A label as a trace shows it. Unused bytes are zero, so that labels compare as plain memory.
class Label {
 public:
  Label() = default;
  Label(std::string_view text) { *this << text; }
  Label(const char* text) : Label(std::string_view(text)) {}

  Label& operator<<(std::string_view text) {
    require(size_ + text.size() <= sizeof text_);
    for (char letter : text) text_[size_++] = letter;
    return *this;
  }
  Label& operator<<(int number) {
    char digits[12];
    return *this << std::string_view(digits,
                                     std::to_chars(digits, digits + 12, number).ptr - digits);
  }

  std::string_view view() const { return {text_, size_}; }
  bool operator==(const Label& other) const { return std::memcmp(this, &other, sizeof *this) == 0; }
  bool operator<(const Label& other) const { return std::memcmp(this, &other, sizeof *this) < 0; }

 private:
  char text_[15] = {};
  std::uint8_t size_ = 0;
};

// `CH3`, `O-`, `Ca+2`, `"13CH4"`: the atom as SMILES writes it between brackets.
inline Label atom_label(const Atom& atom, std::string_view suffix = "") {
  Label label;
  const auto add_counted = [&](std::string_view symbol, int count) {
    if (count > 0) label << symbol;
    if (count > 1) label << count;
  };
  if (atom.isotope != 0) label << "\"" << atom.isotope;
  label << facts(atom.element).symbol;
  add_counted("H", atom.hydrogens);
  add_counted("+", atom.charge);
  add_counted("-", -atom.charge);
  label << suffix;
  if (atom.isotope != 0) label << "\"";
  return label;
}

inline std::string_view bond_label(const Bond& bond) {
  return bond.delocalised ? "~" : bond.order == 1 ? "" : bond.order == 2 ? "=" : "#";
}

// The labels of all vertices or of all edges, each distinct one stored once.
class LabelColumn {
 public:
  void reserve(u32 count) { indices_.reserve(count), distinct_.reserve(16); }
  u32 size() const { return size_of(indices_); }
  u32 add(const Label& label) { return indices_.emplace_back(index_of(label)); }
  void add_again(u32 index) { indices_.push_back(index); }
  void set(u32 item, const Label& label) { indices_[item] = index_of(label); }

  // The texts in `out` last until this column is changed.
  void rank(Labels& out) const {
    Vector<u32> ranks(distinct_.size(), none), used;
    used.reserve(distinct_.size());
    for (u32 index : indices_)
      if (std::exchange(ranks[index], 0) == none) used.push_back(index);
    std::sort(used.begin(), used.end(), [&](u32 a, u32 b) { return distinct_[a] < distinct_[b]; });
    out.texts.resize(used.size());
    for (u32 rank = 0; rank < used.size(); ++rank)
      ranks[used[rank]] = rank, out.texts[rank] = distinct_[used[rank]].view();
    out.ranks.resize(indices_.size());
    for (u32 item = 0; item < indices_.size(); ++item) out.ranks[item] = ranks[indices_[item]];
  }

 private:
  u32 index_of(const Label& label) {
    const u32 index = u32(std::find(distinct_.begin(), distinct_.end(), label) - distinct_.begin());
    if (index == distinct_.size()) distinct_.push_back(label);
    return index;
  }

  Vector<Label> distinct_;
  Vector<u32> indices_;
};

struct LabelledGraph {
  LabelColumn vertices, edges;
  Vector<Vertex> sources, targets;

  LabelledGraph() = default;

  // Atoms as vertices and bonds as edges, with the same numbers.
  explicit LabelledGraph(const Table& table) {
    vertices.reserve(table.atom_count()), edges.reserve(table.bond_count());
    sources.reserve(table.bonds.size()), targets.reserve(table.bonds.size());
    // Most labels repeat, and a repeat is found here without writing its text again.
    std::array<u32, 3 * 4> atom_kinds;
    std::array<u32, 4> bond_kinds;
    atom_kinds.fill(none), bond_kinds.fill(none);
    for (const Atom& atom : table.atoms) {
      const u32 row = u32(atom.element) - u32(Element::C);
      u32 rare = none;
      const bool common = row < 3 && atom.hydrogens < 4 && atom.charge == 0 && atom.isotope == 0;
      u32& known = common ? atom_kinds[4 * row + atom.hydrogens] : rare;
      if (known == none) known = vertices.add(atom_label(atom));
      else vertices.add_again(known);
    }
    for (const Bond& bond : table.bonds) {
      u32& known = bond_kinds[bond.delocalised ? 0 : bond.order];
      if (known == none) known = edges.add(bond_label(bond));
      else edges.add_again(known);
      sources.push_back(bond.source), targets.push_back(bond.target);
    }
  }

  Vertex add_vertex(const Label& label) { return vertices.add(label), vertices.size() - 1; }

  void add_edge(Vertex u, Vertex v, const Label& label = {}) {
    sources.push_back(u), targets.push_back(v), edges.add(label);
  }

  // Its texts last until this graph is changed.
  Multigraph for_search() const {
    Multigraph graph{false, {}, {}, sources, targets};
    vertices.rank(graph.vertices), edges.rank(graph.edges);
    return graph;
  }
};

}  // namespace canon::chem
