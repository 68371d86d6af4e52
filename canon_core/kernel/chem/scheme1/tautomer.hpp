// Level `tautomer` of scheme m1: hydrogens that can move along alternating bonds are pooled.
#pragma once

#include "../view.hpp"
#include "protons.hpp"

namespace canon::chem::scheme1 {

// The atoms that can give a hydrogen, and those that can take one.
class Sites {
 public:
  explicit Sites(const Table& table) : table_(table) {
    AtomSet candidates = alpha_carbons();
    for (int v = 0; v < table.atom_count(); ++v)
      if (is_proton_site(table.atoms[v].element)) candidates[v] = true;
    for (const Mark& mark : table.marks)
      if (mark.is_centre()) candidates[mark.first] = false;
    for (int v = 0; v < table.atom_count(); ++v) {
      const Atom& atom = table.atoms[v];
      if (!candidates[v] || atom.charge != 0 || !has_usual_valence(table, v)) continue;
      if (table.has_only_single_bonds(v)) donors[v] = atom.hydrogens != 0;
      else acceptors[v] = table.bonds_of_order(v, 2) == 1;
    }
  }

  AtomSet donors, acceptors;

 private:
  // How many neighbours are neither carbon nor hydrogen; -1 if the atom is no carbon.
  int heteroatoms(int v) const {
    const Atom& atom = table_.atoms[v];
    if (atom.element != Element::C) return -1;
    return int(std::count_if(atom.begin(), atom.end(), [&](Link link) {
      const Element element = table_.atoms[link.atom].element;
      return element != Element::C && element != Element::H;
    }));
  }

  AtomSet alpha_carbons() const {
    AtomSet bearers, beside_keto;
    for (const Atom& atom : table_.atoms)
      if (atom.is_terminal() && is_chalcogen(atom.element)) bearers[atom.links[0].atom] = true;
    for (int v = 0; v < table_.atom_count(); ++v) {
      if (!bearers[v] || !is_keto_carbon(v)) continue;
      for (Link link : table_.atoms[v])
        if (!bearers[link.atom] && table_.atoms[link.atom].element == Element::C)
          beside_keto[link.atom] = true;
    }
    AtomSet alpha = beside_keto;
    for (const Atom& atom : table_.atoms) {
      if (!is_imine_nitrogen(atom)) continue;
      for (Link link : atom) {
        const int v = link.atom;
        if (beside_keto[v] || table_.bonds_of_order(v, 2) != 1 || atom_ring_size(table_, v))
          continue;
        for (Link next : table_.atoms[v])
          if (heteroatoms(next.atom) == 0) alpha[next.atom] = true;
      }
    }
    return alpha;
  }

  // Whether the bearer of a chalcogen is a ketone, an aldehyde, a ring carbonyl, or an enol.
  bool is_keto_carbon(int v) const {
    return table_.atoms[v].element == Element::C && table_.bonds_of_order(v, 2) == 1 &&
           (heteroatoms(v) == 1 || atom_ring_size(table_, v));
  }

  // Whether the atom could be the nitrogen of an imine or enamine, and not of an amide or oxime.
  bool is_imine_nitrogen(const Atom& atom) const {
    return atom.element == Element::N && atom.degree <= 2 &&
           std::all_of(atom.begin(), atom.end(), [&](Link l) { return heteroatoms(l.atom) == 1; });
  }

  const Table& table_;
};

// The states that walks reach from `starts`. A state is twice an atom, plus one if the next bond
// of the walk is to be lowered from double to single, and not raised.
class Walks {
 public:
  Walks(const Table& table, const AtomSet& starts, int lowering) {
    std::int16_t queue[2 * most_atoms];
    int size = 0;
    for (int v = 0; v < table.atom_count(); ++v)
      if (starts[v]) reached_[queue[size++] = 2 * v + lowering] = true;
    for (int i = 0; i < size; ++i)
      for (Link link : table.atoms[queue[i] / 2]) {
        const int next = 2 * link.atom + 1 - queue[i] % 2;
        if (can_take(table.bonds[link.bond], queue[i] % 2) && !reached_[next])
          reached_[queue[size++] = next] = true;
      }
  }

  static bool can_take(const Bond& bond, int lowering) {
    return bond.delocalised || bond.order == 1 + lowering;
  }

  bool reach(int v, int lowering) const { return reached_[2 * v + lowering]; }

 private:
  std::bitset<2 * most_atoms> reached_;
};

// Marks each bond whose order varies as delocalised, and returns the sites that take part.
inline AtomSet find_shifts(Table& table, const Sites& sites) {
  AtomSet mobile;
  for (bool grew = sites.donors.any(); std::exchange(grew, false);) {
    const Walks onward(table, sites.donors | mobile, 0);
    const Walks backward(table, sites.acceptors | mobile, 1);
    for (Bond& bond : table.bonds) {
      if (bond.delocalised || bond.order == 3) continue;
      const int lowering = bond.order - 1;
      if ((onward.reach(bond.source, lowering) && backward.reach(bond.target, lowering)) ||
          (onward.reach(bond.target, lowering) && backward.reach(bond.source, lowering)))
        grew = bond.delocalised = true;
    }
    for (int v = 0; v < table.atom_count(); ++v)
      if (!mobile[v] &&
          ((sites.donors[v] && backward.reach(v, 1)) || (sites.acceptors[v] && onward.reach(v, 0))))
        grew = mobile[v] = true;
  }
  return mobile;
}

// Whether shifts undo a double bond's geometry. A plain C=C in a chain keeps its own.
inline bool is_lost(const Table& table, const Mark& mark, const AtomSet& moving,
                    const AtomSet& mobile) {
  if (mark.is_centre() || !(moving[mark.first] || moving[mark.last])) return false;
  const auto is_heteroatom = [&](int v) { return table.atoms[v].element != Element::C; };
  for (int v : mark.ligands)
    if (v >= 0 && mobile[v] && is_heteroatom(v)) return true;
  return is_heteroatom(mark.first) || is_heteroatom(mark.last) ||
         atom_ring_size(table, mark.first) || atom_ring_size(table, mark.last) ||
         table.bonds[table.bond_between(mark.first, mark.last)].in_ring;
}

inline void pool_mobile_hydrogens(View& view) {
  Table& table = view.table;
  const int charge = table.net_charge();
  neutralise(table);
  // P-OH would first be written as PH=O.
  for (int v = 0; v < table.atom_count(); ++v)
    if (table.atoms[v].element == Element::P && table.valence(v) == 3)
      for (Link link : table.atoms[v]) require(!is_terminal_oxygen(table, link, 1, 0));
  const Sites sites(table);
  const AtomSet mobile = find_shifts(table, sites);
  const auto is_shifting = [&](Link link) { return table.bonds[link.bond].delocalised; };
  AtomSet moving;
  for (int start = 0; start < table.atom_count(); ++start) {
    if (!mobile[start] || moving[start]) continue;
    Pool& pool = view.pools.emplace_back();
    int hydrogens = 0;
    for (int v : reach(table, start, moving, is_shifting)) {
      if (mobile[v]) pool.atoms.push_back(v);
      if (mobile[v] && sites.donors[v]) --table.atoms[v].hydrogens, ++hydrogens;
    }
    pool.label << "mobile" << hydrogens;
  }
  if (const int protons = charge - table.net_charge(); protons != 0)
    view.pools.push_back({signed_label("protons", protons), {}});
  drop_marks(table.marks, [&](const Mark& mark) { return is_lost(table, mark, moving, mobile); });
}

}  // namespace canon::chem::scheme1
