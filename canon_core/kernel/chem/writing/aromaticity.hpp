// Which bonds a SMILES shows as aromatic, by Hückel's rule. This is for people: no key rests on it.
#pragma once

#include "../rings.hpp"

namespace canon::chem {

class Aromaticity {
 public:
  explicit Aromaticity(const Table& table)
      : bonds(table.bonds.size()), table_(table), electrons_(table.atoms.size()) {
    for (int v = 0; v < table.atom_count(); ++v) electrons_[v] = pi_electrons(v);
    for (int bond = 0; bond < table.bond_count(); ++bond) add_smallest_ring(bond);
    for (const Ring& ring : rings_) try_together({&ring});
    // Azulene and many fused lactams obey the rule only as a whole.
    for (const Ring& ring : rings_) {
      if (is_done(ring)) continue;
      for (const Ring& second : rings_) {
        if (!are_fused(ring, second)) continue;
        try_together({&ring, &second});
        for (const Ring& third : rings_)
          if (&third != &ring && &third != &second &&
              (are_fused(ring, third) || are_fused(second, third)))
            try_together({&ring, &second, &third});
      }
    }
  }

  AtomSet atoms;
  Vector<char> bonds;

 private:
  using Ring = Vector<int>;  // its bonds, ascending
  static constexpr int saturated = -1;

  int pi_electrons(int v) const {
    const Atom& atom = table_.atoms[v];
    const bool is_carbon = atom.element == Element::C;
    if (!is_carbon && !is_proton_site(atom.element) && atom.element != Element::P) return saturated;
    if (atom.ligand_count() > 3 || table_.valence(v) > atom.ligand_count() + 1 ||
        table_.valence(v) != closed_valence(atom.element, atom.charge, 0))
      return saturated;
    for (Link link : atom) {
      if (table_.order(link) != 2) continue;
      const Element other = table_.atoms[link.atom].element;
      const bool drawn_away = other != atom.element && is_proton_site(other);
      return table_.bonds[link.bond].in_ring || !drawn_away;
    }
    return is_carbon && atom.charge > 0 ? 0 : 2;
  }

  void add_smallest_ring(int number) {
    const Bond& bond = table_.bonds[number];
    if (!bond.in_ring || electrons_[bond.source] == saturated) return;
    struct Step {
      int atom, bond, previous, size;
    };
    Vector<Step> steps;
    steps.reserve(16), steps.push_back({bond.source, number, -1, 1});
    AtomSet seen;
    seen[bond.source] = true;
    for (int i = 0; i < int(steps.size()) && steps[i].size < small_ring; ++i)
      for (Link link : table_.atoms[steps[i].atom]) {
        if (link.bond == number || seen[link.atom] || electrons_[link.atom] == saturated) continue;
        seen[link.atom] = true;
        steps.push_back({link.atom, link.bond, i, steps[i].size + 1});
        if (link.atom != bond.target) continue;
        Ring ring;
        ring.reserve(small_ring);
        for (int at = int(steps.size()) - 1; at >= 0; at = steps[at].previous)
          ring.push_back(steps[at].bond);
        std::sort(ring.begin(), ring.end());
        if (std::find(rings_.begin(), rings_.end(), ring) == rings_.end()) rings_.push_back(ring);
        return;
      }
  }

  static bool has(const Ring& ring, int bond) { return std::count(ring.begin(), ring.end(), bond); }

  static bool are_fused(const Ring& a, const Ring& b) {
    return std::count_if(a.begin(), a.end(), [&](int bond) { return has(b, bond); }) == 1;
  }

  bool is_done(const Ring& ring) const {
    return std::all_of(ring.begin(), ring.end(), [&](int bond) { return bonds[bond]; });
  }

  // Marks the rim of some fused rings if it holds 4n + 2 electrons.
  void try_together(std::initializer_list<const Ring*> rings) {
    Vector<int> rim;
    rim.reserve(3 * small_ring);
    int doubled = 0;  // each atom of the rim is counted at both of its bonds
    for (const Ring* ring : rings)
      for (int bond : *ring) {
        const auto is_shared = [&](const Ring* other) {
          return other != ring && has(*other, bond);
        };
        if (std::any_of(rings.begin(), rings.end(), is_shared)) continue;
        rim.push_back(bond);
        doubled += electrons_[table_.bonds[bond].source] + electrons_[table_.bonds[bond].target];
      }
    if (doubled % 8 != 4) return;
    for (int bond : rim)
      bonds[bond] = atoms[table_.bonds[bond].source] = atoms[table_.bonds[bond].target] = true;
  }

  const Table& table_;
  Vector<int> electrons_;  // by atom
  Vector<Ring> rings_;
};

}  // namespace canon::chem
