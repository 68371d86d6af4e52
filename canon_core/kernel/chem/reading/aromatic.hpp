// One Kekulé structure for the aromatic atoms of a SMILES. No key depends on which.
#pragma once

#include "../rings.hpp"
#include "smiles_syntax.hpp"

namespace canon::chem {

class Kekuliser {
 public:
  // Gives the aromatic atoms their hydrogens and double bonds. Returns those that took one.
  static AtomSet run(WrittenSmiles& smiles) {
    Kekuliser search(smiles);
    const Table& table = smiles.table;
    for (int v = 0; v < table.atom_count(); ++v)
      if (smiles.atoms[v].aromatic) search.waiting_[v] = search.needs_double_bond(v);
    const AtomSet doubled = search.waiting_;
    AtomSet seen;
    for (int v = 0; v < table.atom_count(); ++v) {
      if (!search.waiting_[v]) continue;
      search.system_ = reach(table, v, seen, [&](Link link) { return search.can_double(link); });
      search.steps_ = 0;
      require(search.system_.size() <= largest_system && search.match(0));
    }
    return doubled;
  }

 private:
  // RDKit gives up on some larger systems that do have a Kekulé structure, and scheme 1 with it.
  static constexpr u32 largest_system = 36;
  static constexpr int most_steps = 1000;

  explicit Kekuliser(WrittenSmiles& smiles) : smiles_(smiles), table_(smiles.table) {}

  bool is_aromatic(Link link) const {
    return smiles_.bonds[link.bond].aromatic && table_.bonds[link.bond].in_ring;
  }
  bool can_double(Link link) const { return waiting_[link.atom] && is_aromatic(link); }

  bool needs_double_bond(int v) {
    Atom& atom = table_.atoms[v];
    require(std::count_if(atom.begin(), atom.end(), [&](Link l) { return is_aromatic(l); }) >= 2);
    require(atom.degree <= 3);
    // Scheme 1 joins the charges of [s+][c-] in some Kekulé structures and not in others.
    if (atom.charge > 0 && atom.element != Element::N)
      for (Link link : atom) require(!is_aromatic(link) || table_.atoms[link.atom].charge >= 0);
    if (!smiles_.atoms[v].in_brackets && atom.element == Element::C && table_.valence(v) == 2)
      atom.hydrogens = 1;
    const int missing = closed_valence(atom.element, atom.charge, 0) - table_.valence(v);
    require(missing == 0 || missing == 1);
    return missing == 1;
  }

  // Whether the waiting atoms of the system from this place on can be paired.
  bool match(u32 place) {
    while (place < system_.size() && !waiting_[system_[place]]) ++place;
    if (place == system_.size()) return true;
    require(++steps_ < most_steps);
    const int v = system_[place];
    waiting_[v] = false;
    for (Link link : table_.atoms[v]) {
      if (!can_double(link)) continue;
      waiting_[link.atom] = false;
      if (match(place + 1)) return table_.bonds[link.bond].order = 2, true;
      waiting_[link.atom] = true;
    }
    waiting_[v] = true;
    return false;
  }

  const WrittenSmiles& smiles_;
  Table& table_;
  AtomSet waiting_;
  Vector<int> system_;
  int steps_ = 0;
};

}  // namespace canon::chem
