// The objections to a mark that only scheme m1 has, as in chem/identity/scheme1/stability.py.
#pragma once

#include "../identity/stability.hpp"

namespace canon::chem::scheme1 {

// Whether `v` bears =O beside -OH or -O(-), as a phosphate diester does.
inline bool exchanges_ligands(const Table& table, int v) {
  for (Link oxo : table.atoms[v])
    for (Link hydroxy : table.atoms[v]) {
      const Atom &a = table.atoms[oxo.atom], &b = table.atoms[hydroxy.atom];
      if (a.is_terminal() && b.is_terminal() && is_chalcogen(a.element) && a.element == b.element &&
          a.isotope == b.isotope && table.order(oxo) == 2 && table.order(hydroxy) != 2 &&
          b.hydrogens - b.charge == 1)
        return true;
    }
  return false;
}

// These come before the objections that both schemes share.
inline const char* own_objection(const Table& table, const Mark& mark) {
  const int v = mark.first;
  if (!mark.is_centre()) require(!table.bonds[table.bond_between(v, mark.last)].delocalised);
  else if (table.atoms[v].element != Element::C && exchanges_ligands(table, v))
    return "two of its ligands differ only by a proton or a charge that they share";
  return objection(table, mark);
}

}  // namespace canon::chem::scheme1
