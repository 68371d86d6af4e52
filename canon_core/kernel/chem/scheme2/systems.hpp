// Systems, within which electrons can be drawn in several ways, as in chem/identity/systems.py.
#pragma once

#include "../rings.hpp"

namespace canon::chem::scheme2 {

inline bool is_saturated_carbon(const Atom& atom) {
  return atom.element == Element::C && atom.charge == 0 && atom.ligand_count() == 4;
}

// The system of `start`, which is no saturated carbon. Its atoms are added to `seen`.
inline Vector<int> system_of(const Table& table, int start, AtomSet& seen) {
  return reach(table, start, seen,
               [&](Link link) { return !is_saturated_carbon(table.atoms[link.atom]); });
}

template <class Predicate>
int count_neighbours(const Table& table, int v, Predicate counts) {
  int count = 0;
  for (Link link : table.atoms[v]) count += counts(link.atom);
  return count;
}

template <class Predicate>
bool any_neighbour(const Table& table, int v, Predicate holds) {
  for (Link link : table.atoms[v])
    if (holds(link.atom)) return true;
  return false;
}

}  // namespace canon::chem::scheme2
