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

// Calls visit(bond, u, v) for each double bond that may carry a mark, by its lower atom `u`.
template <class Visit>
void each_possible_plane(const Table& table, Visit visit) {
  for (int u = 0; u < table.atom_count(); ++u)
    for (Link link : table.atoms[u])
      if (table.order(link) == 2 && u < link.atom && is_plane_end(table, u) &&
          is_plane_end(table, link.atom))
        visit(link.bond, u, link.atom);
}

// A mark on a double bond, over the ligands of its two ends in the order of their bonds.
inline Mark plane(const Table& table, int u, int v) {
  Mark mark{u, v, {lone_pair, lone_pair, lone_pair, lone_pair}};
  int* side = mark.ligands.data();
  for (int end : {u, v}) {
    int* place = std::exchange(side, side + 2);
    for (Link link : table.atoms[end])
      if (link.atom != u && link.atom != v) *place++ = link.atom;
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

inline const char* centre_objection(const Table& table, const Mark& mark) {
  const int v = mark.first;
  const Element element = table.atoms[v].element;
  if (!mark.has(lone_pair)) return nullptr;
  if (!is_pnictogen(element) && !is_chalcogen(element)) return "it has only three ligands";
  if (element != Element::N && element != Element::O) return nullptr;
  if (!table.has_only_single_bonds(v)) return "it is planar";
  return atom_ring_size(table, v) == 3 || is_bridgehead(table, v) ? nullptr : "it inverts freely";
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

// Why a mark that says something cannot hold its shape; a null pointer if it can.
inline const char* objection(const Table& table, const Mark& mark) {
  if (mark.is_centre()) return centre_objection(table, mark);
  return is_amidine(table, mark) ? "the imine's hydrogen is mobile" : nullptr;
}

template <class Predicate>
void drop_marks(MarkList& marks, Predicate drop) {
  marks.erase(std::remove_if(marks.begin(), marks.end(), drop), marks.end());
}

// Drops each mark for which reason(mark) gives one, with a warning.
template <class Reason>
void ignore_marks(Table& table, Warnings& warnings, Reason reason) {
  constexpr std::size_t most_warnings = 20;  // Python sums up any more
  drop_marks(table.marks, [&](const Mark& mark) {
    const char* const why = reason(mark);
    if (!why) return false;
    require(warnings.size() < most_warnings);
    std::string place = "atom " + std::to_string(table.atoms[mark.first].id);
    if (!mark.is_centre()) place += " and atom " + std::to_string(table.atoms[mark.last].id);
    warnings.push_back("the stereo at " + place + " is ignored: " + why);
    return true;
  });
}

using Objection = const char* (*)(const Table&, const Mark&);

// Keeps the marks that count, and warns of the others that a user may miss.
inline void keep_stable_marks(Table& table, Warnings& warnings, Objection rule = objection) {
  drop_marks(table.marks, [&](const Mark& mark) { return says_nothing(table, mark); });
  ignore_marks(table, warnings, [&](const Mark& mark) { return rule(table, mark); });
}

}  // namespace canon::chem
