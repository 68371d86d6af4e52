// Implicit hydrogens and valences, for the atoms whose valence nobody doubts.
#pragma once

#include "../table.hpp"

namespace canon::chem {

// Writes N(=O)=O as [N+](=O)[O-], and N=N#N as N=[N+]=[N-].
inline void separate_charges(Table& table, int nitrogen) {
  for (Link link : table.atoms[nitrogen]) {
    Atom& other = table.atoms[link.atom];
    const bool oxide = other.is(Element::O, 0, 0) && table.order(link) == 2;
    const bool azide = other.is(Element::N, 0, 0) && table.order(link) == 3;
    if (!oxide && !azide) continue;
    require(other.is_terminal() && !(oxide && table.bonds_of_order(nitrogen, 3)));
    --table.bonds[link.bond].order;
    other.charge = -1, table.atoms[nitrogen].charge = 1;
    return;
  }
}

// Gives hydrogens to each atom for which is_open(v) holds, and declines any unusual valence.
template <class IsOpen>
void settle_valences(Table& table, IsOpen is_open) {
  for (int v = 0; v < table.atom_count(); ++v)
    if (table.atoms[v].is(Element::N, 0, 0) && table.valence(v) == 5) separate_charges(table, v);
  for (int v = 0; v < table.atom_count(); ++v) {
    Atom& atom = table.atoms[v];
    const int drawn = table.valence(v);
    const int missing = closed_valence(atom.element, atom.charge, drawn) - drawn;
    require(missing == 0 || is_open(v));
    atom.hydrogens += missing;
    if (atom.element == Element::H)
      require(atom.is_terminal() && table.atoms[atom.links[0].atom].element != Element::H);
    // RDKit separates the charges of some such atoms, as in C=P(=O)C.
    if (atom.element == Element::P) require(table.bonds_of_order(v, 2) < 2);
  }
}

// Counts each plain hydrogen on its neighbour.
inline void fold_hydrogens(Table& table) {
  bool found = false;
  for (const Atom& atom : table.atoms)
    if (atom.is_plain_hydrogen()) ++table.atoms[atom.links[0].atom].hydrogens, found = true;
  if (found) table = table.subset([&](int v) { return !table.atoms[v].is_plain_hydrogen(); });
}

}  // namespace canon::chem
