// The skeleton, which is all that scheme m2 keeps of a drawing, as in chem/identity/skeleton.py.
#pragma once

#include "../identity/cages.hpp"
#include "../identity/stability.hpp"
#include "../view.hpp"
#include "double_bonds.hpp"

namespace canon::chem::scheme2 {

// Moves the charges of each system of several atoms to a vertex that holds their sum.
inline View pooled(Table table) {
  View view{std::move(table), {}};
  Vector<Atom>& atoms = view.table.atoms;
  AtomSet seen;
  for (int start = 0; start < view.table.atom_count(); ++start) {
    if (atoms[start].charge == 0) continue;
    Vector<int> system = system_of(view.table, start, seen);
    if (system.size() == 1) continue;
    int charge = 0;
    for (int v : system) charge += std::exchange(atoms[v].charge, 0);
    if (charge == 0) continue;
    const auto is_carbon = [&](int v) { return atoms[v].element == Element::C; };
    if (!std::all_of(system.begin(), system.end(), is_carbon))
      system.erase(std::remove_if(system.begin(), system.end(), is_carbon), system.end());
    view.pools.push_back({signed_label("charge", charge), std::move(system), charge});
  }
  return view;
}

// The table with each system's charge on any one of its atoms, which `pooled` undoes.
inline Table unpooled(View view) {
  for (const Pool& pool : view.pools) view.table.atoms[pool.atoms[0]].charge = pool.charge;
  return std::move(view.table);
}

// Whether the centre bears =O beside -OH, as a phosphate diester does.
inline bool shares_a_proton(const Table& table, int v) {
  const Atom& centre = table.atoms[v];
  if (centre.element == Element::C) return false;
  for (const Link* first = centre.begin(); first != centre.end(); ++first)
    for (const Link* second = centre.begin(); second != first; ++second) {
      const Atom &a = table.atoms[first->atom], &b = table.atoms[second->atom];
      if (a.is_terminal() && b.is_terminal() && is_chalcogen(a.element) && a.element == b.element &&
          a.isotope == b.isotope)
        return true;
    }
  return false;
}

// A table with single bonds and the marks that count.
inline View skeleton_of(const Table& drawn, Warnings& warnings) {
  View skeleton = pooled(drawn);
  Table& table = skeleton.table;
  for (Bond& bond : table.bonds) bond.order = 1, bond.delocalised = false;
  if (table.marks.empty()) return skeleton;
  keep_stable_marks(table, warnings);
  DoubleBonds double_bonds(drawn);
  ignore_marks(table, warnings, [&](const Mark& mark) -> const char* {
    if (mark.is_centre())
      return shares_a_proton(table, mark.first)
                 ? "two of its ligands differ only by a proton that they share"
                 : nullptr;
    return double_bonds.is_double(table.bond_between(mark.first, mark.last))
               ? nullptr
               : "the bond is delocalised; if its isomers are kept apart, give each a variant";
  });
  complete_cages(table);
  return skeleton;
}

}  // namespace canon::chem::scheme2
