// The molecules that a level of scheme m1 is known to get wrong, as chem/levels/scheme1/faults.py
// finds them.
#pragma once

#include "../scheme2/levels.hpp"
#include "protons.hpp"

namespace canon::chem::scheme1 {

using scheme2::any_neighbour, scheme2::is_saturated_carbon;

// Whether the ion is half of a nitro group, an N-oxide or an azide, which have one spelling.
inline bool is_in_dipole(const Table& table, int ion) {
  const Atom& atom = table.atoms[ion];
  return any_neighbour(table, ion, [&](int v) {
    const Atom& other = table.atoms[v];
    return other.charge * atom.charge < 0 && (other.is_terminal() || atom.is_terminal());
  });
}

// Whether the charge is as much at home on `v`, and `v` is no twin of the ion.
inline bool can_take(const Table& table, int v, int ion) {
  const Atom &atom = table.atoms[v], &source = table.atoms[ion];
  if (atom.charge != 0 || !is_proton_site(atom.element) || !has_usual_valence(table, v))
    return false;
  if (source.charge > 0 && (atom.element != Element::N || !table.has_only_single_bonds(v)))
    return false;
  const bool alike = atom.is(source.element, source.hydrogens, 0) && atom.isotope == source.isotope;
  return !(alike && atom.is_terminal() && source.is_terminal() &&
           atom.links[0].atom == source.links[0].atom);
}

// Whether holds(v) for the end of a walk of two, four, ... bonds along which the charge can move.
template <class Predicate>
bool any_walk_end(const Table& table, int ion, Predicate holds) {
  const int first = table.atoms[ion].charge < 0 ? 1 : 2;
  const auto can_be = [&](Link link, int order) {
    return table.order(link) == order || table.bonds[link.bond].delocalised;
  };
  Vector<int> ends{ion};
  AtomSet seen;
  seen[ion] = true;
  for (u32 i = 0; i < ends.size(); ++i)
    for (Link step : table.atoms[ends[i]]) {
      if (!can_be(step, first)) continue;
      for (Link next : table.atoms[step.atom]) {
        if (seen[next.atom] || !can_be(next, 3 - first)) continue;
        if (holds(next.atom)) return true;
        seen[next.atom] = true, ends.push_back(next.atom);
      }
    }
  return false;
}

// Whether a chemist might draw some charge on another atom. `parent` pools the charge of a cation
// that has no proton to lose, so such a one does not count there.
inline bool has_moving_charge(const Table& table, Level level) {
  const auto counts = [&](int v) {
    return level != Level::parent || table.atoms[v].charge < 0 || table.atoms[v].hydrogens != 0;
  };
  const auto moves = [&](int ion) {
    if (table.atoms[ion].element == Element::C)
      return any_neighbour(table, ion, [&](int v) {
        const Atom& atom = table.atoms[v];
        return atom.ligand_count() < 4 && atom.charge == 0 && (counts(ion) || counts(v));
      });
    return is_proton_site(table.atoms[ion].element) && !is_in_dipole(table, ion) &&
           any_walk_end(table, ion, [&](int v) {
             return can_take(table, v, ion) && (counts(ion) || counts(v));
           });
  };
  for (int v = 0; v < table.atom_count(); ++v)
    if (table.atoms[v].charge != 0 && moves(v)) return true;
  return false;
}

// Whether scheme m2 keeps other components. It is asked only where there is a choice.
inline bool has_other_parent(const Table& table, const Table& parent, Budget& budget) {
  if (is_connected(table)) return false;
  const Vector<Component> parts = components_of(table);
  for (const Atom& atom : table.atoms) require(!scheme2::may_be_chelated(atom.element));
  if (std::count_if(parts.begin(), parts.end(), is_organic) < 2) return false;
  const auto heavy_atoms = [](const Table& whole) {
    Vector<Element> elements;
    for (const Atom& atom : whole.atoms)
      if (atom.element != Element::H) elements.push_back(atom.element);
    std::sort(elements.begin(), elements.end());
    return elements;
  };
  Form unused;
  return heavy_atoms(scheme2::view(table, Level::parent, budget, unused).table) !=
         heavy_atoms(parent);
}

// Whether `tautomer` has lost an E or Z that scheme m2 keeps.
inline bool has_lost_geometry(const Table& table, const Table& tautomer, Budget& budget) {
  const auto has_plane = [](const Table& whole, const Mark& plane) {
    return std::any_of(whole.marks.begin(), whole.marks.end(), [&](const Mark& mark) {
      return mark.first == plane.first && mark.last == plane.last;
    });
  };
  std::optional<View> other;
  Form unused;
  for (const Mark& mark : table.marks) {
    if (mark.is_centre() || has_plane(tautomer, mark)) continue;
    if (!other) other = scheme2::view(table, Level::tautomer, budget, unused);
    if (has_plane(other->table, mark)) return true;
  }
  return false;
}

// Whether the carbon has a double bond to nitrogen in a ring that is not aromatic.
inline bool is_ring_imine(const Table& table, int carbon) {
  return std::any_of(table.atoms[carbon].begin(), table.atoms[carbon].end(), [&](Link link) {
    return table.atoms[link.atom].element == Element::N && table.order(link) == 2 &&
           !table.bonds[link.bond].delocalised &&
           any_neighbour(table, link.atom,
                         [&](int x) { return is_saturated_carbon(table.atoms[x]); }) &&
           bond_ring_size(table, link.bond) != 0;
  });
}

// Whether some atom is the CH2 of an anthrone or a ring imine, or the N of a pyrithione.
inline bool has_missed_shift(const Table& table) {
  const scheme2::Acidity acidity(table);
  const auto is_missed = [&](int v) {
    const Atom& atom = table.atoms[v];
    if (atom.element == Element::N)
      return atom.degree == 3 && acidity.bears_oxo(v) && atom_ring_size(table, v) != 0 &&
             any_neighbour(table, v, [&](int u) { return acidity.bears_oxo(u); });
    if (atom.hydrogens == 0 || !is_saturated_carbon(atom) || atom.degree < 2) return false;
    const bool imine = any_neighbour(table, v, [&](int u) { return is_ring_imine(table, u); }) &&
                       atom_ring_size(table, v) != 0;
    return imine ? acidity.is_acidic(v) : acidity.completes_phenol(v);
  };
  for (int v = 0; v < table.atom_count(); ++v)
    if (is_missed(v)) return true;
  return false;
}

}  // namespace canon::chem::scheme1
