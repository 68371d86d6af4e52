// Protons that come and go without a shift along conjugated bonds. Only scheme m1 has these rules.
#pragma once

#include "../identity/cages.hpp"
#include "stability.hpp"

namespace canon::chem::scheme1 {

// Whether the atom has the usual valence for its charge.
inline bool has_usual_valence(const Table& table, int v) {
  return table.valence(v) - table.atoms[v].charge == usual_valence(table.atoms[v].element);
}

inline bool is_terminal_oxygen(const Table& table, Link link, int hydrogens, int charge) {
  const Atom& atom = table.atoms[link.atom];
  return atom.is_terminal() && atom.is(Element::O, hydrogens, charge) && table.order(link) == 1;
}

// The marks once protons have moved: a hydrogen and a lone pair take each other's place.
inline void adapt_marks(const Vector<Atom>& before, Table& table) {
  const auto adapt = [&](int v, int* first, int* last) {
    const int gained = table.atoms[v].hydrogens - before[v].hydrogens;
    const int old = gained > 0 ? lone_pair : hydrogen;
    if (gained == 0) return true;
    if (std::find(first, last, old) == last) return false;
    std::replace(first, last, old, hydrogen + lone_pair - old);
    return true;
  };
  MarkList kept;
  for (Mark mark : table.marks) {
    int* const ligands = mark.ligands.data();
    const bool adapted = mark.is_centre() ? adapt(mark.first, ligands, ligands + 4)
                                          : adapt(mark.first, ligands, ligands + 2) &&
                                                adapt(mark.last, ligands + 2, ligands + 4);
    if (adapted && !says_nothing(table, mark) && !own_objection(table, mark)) kept.push_back(mark);
  }
  table.marks = std::move(kept);
  complete_cages(table);
}

// Declines a cation that the rules would go on to deprotonate or to pool with its neighbours.
// Those that pass have four single bonds, or a terminal anion that cancels them in the pool,
// which a saturated one such as BH3- does not join.
inline void require_local_charge(const Table& table, int v) {
  const Atom& atom = table.atoms[v];
  const bool cancelled = std::any_of(atom.begin(), atom.end(), [&](Link link) {
    const Atom& other = table.atoms[link.atom];
    return other.is_terminal() && other.charge < 0 && other.ligand_count() < 4;
  });
  require(cancelled || atom.degree == 0 ||
          (atom.ligand_count() == 4 && table.has_only_single_bonds(v)));
  for (Link link : atom) require(cancelled || !is_terminal_oxygen(table, link, 1, 0));
}

// Deprotonates cations and protonates anions, whatever charge that leaves.
inline void neutralise(Table& table) {
  if (!table.has_charges()) return;
  const Vector<Atom> before = table.atoms;
  AtomSet paired;
  for (int v = 0; v < table.atom_count(); ++v) {
    Atom& atom = table.atoms[v];
    if (atom.charge <= 0) continue;
    if (atom.hydrogens != 0 && atom.element != Element::C && has_usual_valence(table, v)) {
      add_protons(atom, -1);
      continue;
    }
    // The anions beside a cation stay, but for its surplus oxides, as in nitrate.
    int oxides = 0;
    for (Link link : atom)
      if (!is_terminal_oxygen(table, link, 0, -1) || oxides++ == 0) paired[link.atom] = true;
  }
  for (int v = 0; v < table.atom_count(); ++v)
    if (table.atoms[v].charge < 0 && !paired[v] && has_usual_valence(table, v))
      add_protons(table.atoms[v], 1);
  for (int v = 0; v < table.atom_count(); ++v)
    if (table.atoms[v].charge > 0) require_local_charge(table, v);
  adapt_marks(before, table);
}

}  // namespace canon::chem::scheme1
