// Delocalised bonds: those on a cycle that alternates between double and single.
//
// chem/identity/kekule.py finds them by Edmonds' algorithm. Ordinary ring systems are small, so
// here each cycle is found by trying paths, and a system that needs too many tries is declined.
#pragma once

#include "../rings.hpp"

namespace canon::chem {

class AlternatingCycles {
 public:
  // Sets `delocalised` on each bond.
  static void find(Table& table) {
    AlternatingCycles search(table);
    for (const Bond& bond : table.bonds) {
      if (bond.delocalised || !search.can_alternate(bond)) continue;
      search.goal_ = bond.source;
      const Link mate = search.mates_[bond.source];
      search.on_path_[mate.atom] = true;
      if (search.extend({bond.target, std::int16_t(&bond - table.bonds.data())}))
        table.bonds[mate.bond].delocalised = true;
      search.on_path_[mate.atom] = false;
    }
  }

 private:
  static constexpr int most_steps = 20000;  // a fraction of what the Python path would cost
  static constexpr Link unpaired{-1, -1};

  // Of several double bonds at one atom, one takes part only if it alone lies in a ring.
  explicit AlternatingCycles(Table& table) : table_(table), mates_(table.atoms.size(), unpaired) {
    AtomSet paired, cumulated;
    for (Bond& bond : table.bonds) {
      bond.delocalised = false;
      if (bond.order != 2 || !bond.in_ring) continue;
      for (int v : {bond.source, bond.target}) (paired[v] ? cumulated : paired)[v] = true;
    }
    for (std::int16_t i = 0; i < table.bond_count(); ++i) {
      const Bond& bond = table.bonds[i];
      if (bond.order == 2 && bond.in_ring && !cumulated[bond.source] && !cumulated[bond.target])
        mates_[bond.source] = {bond.target, i}, mates_[bond.target] = {bond.source, i};
    }
  }

  bool can_alternate(const Bond& bond) const {
    return bond.order == 1 && bond.in_ring && mates_[bond.source].atom >= 0 &&
           mates_[bond.target].atom >= 0;
  }

  // Whether a path that has just taken the single bond `entry` can go on to the goal's mate.
  bool extend(Link entry) {
    require(++steps_ < most_steps);
    const Link mate = mates_[entry.atom];
    on_path_[entry.atom] = on_path_[mate.atom] = true;
    bool closed = false;
    for (Link link : table_.atoms[mate.atom]) {
      if (closed || !can_alternate(table_.bonds[link.bond])) continue;
      if (link.atom == mates_[goal_].atom) closed = table_.bonds[link.bond].delocalised = true;
      else if (link.atom != goal_ && !on_path_[link.atom]) closed = extend(link);
    }
    on_path_[entry.atom] = on_path_[mate.atom] = false;
    if (closed) table_.bonds[entry.bond].delocalised = table_.bonds[mate.bond].delocalised = true;
    return closed;
  }

  Table& table_;
  Vector<Link> mates_;  // by atom: its double bond, if that can move
  AtomSet on_path_;
  int goal_ = 0, steps_ = 0;
};

}  // namespace canon::chem
