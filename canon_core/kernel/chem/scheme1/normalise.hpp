// One table for the several ways of drawing the same atoms, as in
// chem/identity/scheme1/normalise.py.
#pragma once

#include "../identity/kekule.hpp"

namespace canon::chem::scheme1 {

inline bool is_oxo_element(Element element) {
  return element == Element::P || element == Element::As || is_halogen(element) ||
         (is_chalcogen(element) && element != Element::O);
}

// Writes S+ O- as S=O, and gives the double bond of a nitro group to its later oxygen.
inline void settle_oxides(Table& table, int v) {
  Atom& cation = table.atoms[v];
  Link oxygens[most_neighbours];
  int count = 0, anions = 0;
  for (Link link : cation) {
    const Atom& atom = table.atoms[link.atom];
    if (!atom.is_terminal() || !atom.is(Element::O, 0, table.order(link) - 2)) continue;
    oxygens[count++] = link;
    anions -= atom.charge;
  }
  if (anions == 0) return;
  if (is_oxo_element(cation.element)) --cation.charge, --anions;
  for (int i = 0; i < count; ++i) {
    require(table.atoms[oxygens[i].atom].isotope == 0);
    table.atoms[oxygens[i].atom].charge = -(i < anions);
    table.bonds[oxygens[i].bond].order = i < anions ? 1 : 2;
  }
}

// Writes P+ C- as P=C, and N- N+#N as N=N+=N-, where the two charges have no other partner.
inline void settle_ylide(Table& table, int v) {
  const auto neighbours_of_charge = [&](const Atom& atom, int charge) {
    return std::count_if(atom.begin(), atom.end(),
                         [&](Link link) { return table.atoms[link.atom].charge == charge; });
  };
  Atom& cation = table.atoms[v];
  if (neighbours_of_charge(cation, -1) != 1) return;
  const Link link = *std::find_if(cation.begin(), cation.end(),
                                  [&](Link other) { return table.atoms[other.atom].charge < 0; });
  Atom& anion = table.atoms[link.atom];
  if (table.order(link) != 1 || neighbours_of_charge(anion, 1) != 1) return;
  if (table.valence(link.atom) + 1 != usual_valence(anion.element)) return;
  if (is_oxo_element(cation.element)) {
    table.bonds[link.bond].order = 2;
    cation.charge = anion.charge = 0;
  } else if (cation.element == Element::N && cation.degree == 2 &&
             (anion.element == Element::C || anion.element == Element::N)) {
    const Link end = cation.links[cation.links[0].atom == link.atom];
    if (!table.atoms[end.atom].is(Element::N, 0, 0) || table.order(end) != 3) return;
    table.bonds[link.bond].order = table.bonds[end.bond].order = 2;
    anion.charge = 0, table.atoms[end.atom].charge = -1;
  }
}

inline void normalise(Table& table) {
  if (table.has_charges())
    for (auto settle : {settle_oxides, settle_ylide})
      for (int v = 0; v < table.atom_count(); ++v)
        if (table.atoms[v].charge == 1) settle(table, v);
  AlternatingCycles::find(table);
}

}  // namespace canon::chem::scheme1
