// Which bonds hold E or Z in scheme m2, as in chem/identity/double_bonds.py.
#pragma once

#include <optional>

#include "../identity/kekule.hpp"
#include "fixed_bonds.hpp"

namespace canon::chem::scheme2 {

class DoubleBonds {
 public:
  explicit DoubleBonds(const Table& drawn) : table_(drawn) {}

  // Whether a bond outside small rings is double in every best Lewis structure.
  bool is_double(int number) {
    const Bond& bond = table_.bonds[number];
    if (!has_pi_places(table_.atoms[bond.source]) || !has_pi_places(table_.atoms[bond.target]))
      return bond.order == 2;
    if (is_nitrogen_oxide(bond.source) && is_nitrogen_oxide(bond.target)) return true;
    if (bond.order == 2 &&
        (is_aldoximate(bond.source, bond.target) || is_aldoximate(bond.target, bond.source)))
      return true;
    if (bond.in_ring && !with_cycles_) AlternatingCycles::find(with_cycles_.emplace(table_));
    require(!bond.in_ring || !with_cycles_->bonds[number].delocalised);
    if (!in_system_[bond.source]) enter_system(bond.source);
    return fixed_ ? fixed_->has(number) : bond.order == 2;
  }

  // Whether some bond could hold E or Z, and is not drawn as one double bond.
  bool has_hidden() {
    for (int i = 0; i < table_.bond_count(); ++i) {
      const Bond& bond = table_.bonds[i];
      if (is_end(table_.atoms[bond.source]) && is_end(table_.atoms[bond.target]) &&
          (bond.order == 1 || pi_count(bond.source) + pi_count(bond.target) > 2) &&
          !bond_ring_size(table_, i) && is_double(i))
        return true;
    }
    return false;
  }

 private:
  static bool is_end(const Atom& atom) {
    const int count = atom.ligand_count();
    return atom.hydrogens <= 1 &&
           (atom.element == Element::C ? count == 3
                                       : atom.element == Element::N && (count == 2 || count == 3));
  }

  void enter_system(int start) {
    in_system_.reset(), fixed_.reset();
    const Vector<int> system = system_of(table_, start, in_system_);
    if (!std::all_of(system.begin(), system.end(), [&](int v) { return is_plain(v); }))
      fixed_.emplace(table_, system);
  }

  int pi_count(int v) const { return table_.valence(v) - table_.atoms[v].ligand_count(); }

  bool is_nitrogen_oxide(int v) const {
    const Atom& atom = table_.atoms[v];
    return atom.element == Element::N && atom.ligand_count() == 3 &&
           bare_chalcogen_count(table_, v) == 1;
  }

  bool is_aldoximate(int carbon, int nitrogen) const {
    const Atom &c = table_.atoms[carbon], &n = table_.atoms[nitrogen];
    return c.element == Element::C && c.hydrogens == 1 && n.element == Element::N &&
           n.ligand_count() == 2 && bare_chalcogen_count(table_, nitrogen) != 0;
  }

  int oxo_count(int v) const {
    int count = 0;
    for (Link link : table_.atoms[v])
      count += is_bare_chalcogen(table_.atoms[link.atom]) * (table_.order(link) - 1);
    return count;
  }

  // Whether the atom is drawn as in every best structure, but for the choice among oxides.
  bool is_plain(int v) const {
    const Atom& atom = table_.atoms[v];
    const int bare = bare_charge(table_, v), pi_bonds = pi_count(v);
    if (bare > 0) return pi_bonds == oxo_count(v) && atom.charge + pi_bonds == bare;
    if (atom.charge != bare + pi_bonds) return false;
    if (atom.charge > 0) return oxo_count(v) == 1 && bare_chalcogen_count(table_, v) == 2;
    if (atom.charge == 0 || atom.element == Element::B) return true;
    return is_bare_chalcogen(table_.atoms[v]) && any_neighbour(table_, v, [&](int u) {
             return bare_charge(table_, u) > 0 || oxo_count(u) != 0;
           });
  }

  const Table& table_;
  std::optional<Table> with_cycles_;  // a copy that shows the delocalised bonds
  AtomSet in_system_;                 // the system that was last asked about
  std::optional<FixedBonds> fixed_;   // of that system, unless it is plain
};

}  // namespace canon::chem::scheme2
