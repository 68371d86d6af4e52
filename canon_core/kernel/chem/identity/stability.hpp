// Which marks count, as in chem/identity/stability.py.
#pragma once

#include "../rings.hpp"

namespace canon::chem {

inline bool is_cumulated(const Table& table, int v) {
  const Atom& atom = table.atoms[v];
  return atom.degree == 2 && atom.hydrogens == 0 && !is_chalcogen(atom.element) &&
         table.bonds_of_order(v, 2) == 2;
}

// Whether a mark may stand on a double bond that ends at `v`.
inline bool is_plane_end(const Table& table, int v) {
  const Atom& atom = table.atoms[v];
  if (atom.ligand_count() == 3) return !is_chalcogen(atom.element);
  return atom.ligand_count() == 2 && !is_cumulated(table, v);
}

inline bool may_be_plane(const Table& table, const Bond& bond) {
  return bond.order == 2 && is_plane_end(table, bond.source) && is_plane_end(table, bond.target);
}

// The most bonds in a run of cumulated double bonds whose two ends could carry a mark.
inline int longest_cumulated_run(const Table& table) {
  int longest = 0;
  for (int start = 0; start < table.atom_count(); ++start) {
    if (!is_cumulated(table, start)) continue;
    for (Link entry : table.atoms[start]) {
      if (!is_plane_end(table, entry.atom)) continue;
      int length = 1, previous = entry.atom, v = start;
      for (; is_cumulated(table, v); ++length) {
        const Link* const links = table.atoms[v].links;
        previous = std::exchange(v, links[links[0].atom == previous].atom);
      }
      if (is_plane_end(table, v)) longest = std::max(longest, length);
    }
  }
  return longest;
}

// A mark on a double bond, over the ligands of its two ends in the order of their bonds.
inline Mark plane(const Table& table, const Bond& bond) {
  Mark mark{bond.source, bond.target, {lone_pair, lone_pair, lone_pair, lone_pair}};
  int* side = mark.ligands.data();
  for (int end : {bond.source, bond.target}) {
    int* place = std::exchange(side, side + 2);
    for (Link link : table.atoms[end])
      if (link.atom != bond.source && link.atom != bond.target) *place++ = link.atom;
    std::fill_n(place, table.atoms[end].hydrogens, hydrogen);
  }
  return mark;
}

// Whether an atom of the mark has two hydrogens, or two equal terminal atoms, as ligands.
inline bool has_twins(const Table& table, const Mark& mark) {
  const auto are_twins = [&](int v, int i, int j) {
    const int a = mark.ligands[i], b = mark.ligands[j];
    if (a < 0 || b < 0) return a == b;
    const Atom &first = table.atoms[a], &second = table.atoms[b];
    return first.is_terminal() && second.is_terminal() && first.is_like(second) &&
           table.bonds[table.bond_between(v, a)].order ==
               table.bonds[table.bond_between(v, b)].order;
  };
  if (are_twins(mark.first, 0, 1) || are_twins(mark.last, 2, 3)) return true;
  const int v = mark.first;
  return mark.is_centre() &&
         (are_twins(v, 0, 2) || are_twins(v, 0, 3) || are_twins(v, 1, 2) || are_twins(v, 1, 3));
}

inline bool says_nothing(const Table& table, const Mark& mark) {
  return has_twins(table, mark) ||
         (!mark.is_centre() && bond_ring_size(table, table.bond_between(mark.first, mark.last)));
}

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

inline bool centre_holds(const Table& table, const Mark& mark) {
  const int v = mark.first;
  const Element element = table.atoms[v].element;
  if (element != Element::C && exchanges_ligands(table, v)) return false;
  if (!mark.has(lone_pair)) return true;
  if (element != Element::N && element != Element::O)
    return is_pnictogen(element) || is_chalcogen(element);
  return table.has_only_single_bonds(v) &&
         (atom_ring_size(table, v) == 3 || is_bridgehead(table, v));
}

// Whether the bond is HN=X-YH, whose geometry is lost whenever the proton crosses.
inline bool is_amidine(const Table& table, const Mark& mark) {
  const auto is_donor = [&](int v) {
    return v >= 0 && table.atoms[v].hydrogens != 0 && is_proton_site(table.atoms[v].element);
  };
  const auto is_imine = [&](int end, int a, int b) {
    return table.atoms[end].element == Element::N && a + b == hydrogen + lone_pair;
  };
  const auto [a, b, c, d] = mark.ligands;
  return (is_imine(mark.first, a, b) && (is_donor(c) || is_donor(d))) ||
         (is_imine(mark.last, c, d) && (is_donor(a) || is_donor(b)));
}

// Whether a mark that says something is on a centre or a bond that can hold its shape.
inline bool holds(const Table& table, const Mark& mark) {
  if (mark.is_centre()) return centre_holds(table, mark);
  require(!table.bonds[table.bond_between(mark.first, mark.last)].delocalised);
  return !is_amidine(table, mark);
}

template <class Predicate>
void drop_marks(MarkList& marks, Predicate drop) {
  marks.erase(std::remove_if(marks.begin(), marks.end(), drop), marks.end());
}

}  // namespace canon::chem
