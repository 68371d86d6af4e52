// Which carbons give up a proton in a tautomer. chem/levels/acidity.py has the same rules under
// the same names, and explains each.
#pragma once

#include "systems.hpp"

namespace canon::chem::scheme2 {

class Acidity {
 public:
  // The table's carbons may go on losing protons.
  explicit Acidity(const Table& table) : table_(table) {
    for (int v = 0; v < table.atom_count(); ++v)
      if (is_oxo(v)) bears_oxo_[atom(v).links[0].atom] = true;
    for (int v = 0; v < table.atom_count(); ++v)
      if (is_keto_carbon(v))
        for (Link link : atom(v)) beside_ketone_[link.atom] = !bears_oxo(link.atom);
  }

  bool is_acidic(int carbon) const {
    if (is_beside_ketone(carbon)) return true;
    if (any(carbon, [&](int v) { return takes_proton(v); })) return false;
    return (is_weakly_acidic(carbon) && !any(carbon, [&](int v) { return is_rival(v); })) ||
           completes_phenol(carbon);
  }

  bool completes_phenol(int carbon) const {
    if (count(carbon, [&](int v) { return is_unsaturated(v); }) < 2) return false;
    return any_small_ring(table_, carbon, [&](const int* ring, int size) {
      return size == 6 && is_keto_carbon(ring[3]) &&
             std::all_of(ring + 1, ring + 6, [&](int v) { return is_unsaturated(v); });
    });
  }

  bool bears_oxo(int v) const { return bears_oxo_[v]; }

 protected:
  const Atom& atom(int v) const { return table_.atoms[v]; }
  bool is(int v, Element element) const { return atom(v).element == element; }
  bool is_unsaturated(int v) const { return atom(v).ligand_count() < 4; }
  bool is_trigonal(int v) const { return is(v, Element::C) && atom(v).ligand_count() == 3; }
  bool is_beside_ketone(int v) const { return beside_ketone_[v]; }
  bool takes_proton(int v) const { return is_oxo(v) || (is(v, Element::N) && atom(v).degree < 3); }

  template <class Predicate>
  bool any(int v, Predicate holds) const {
    return any_neighbour(table_, v, holds);
  }

  bool is_enol_site(int v) const {
    return is_oxo(v) || (takes_proton(v) && !any(v, [&](int x) { return bears_oxo(x); }));
  }

  bool is_imine_carbon(int v) const {
    if (!is_trigonal(v) || bears_oxo(v) || is_beside_ketone(v)) return false;
    return any(v, [&](int site) {
      return is_enol_site(site) && !any(site, [&](int x) { return !is(x, Element::C); });
    });
  }

  const Table& table_;

 private:
  template <class Predicate>
  int count(int v, Predicate counts) const {
    return count_neighbours(table_, v, counts);
  }

  bool is_weakly_acidic(int carbon) const {
    return any(carbon, [&](int v) { return is_nitro(v); }) ||
           (any(carbon, [&](int v) { return is_imine_carbon(v); }) && heteroatoms(carbon) == 0) ||
           count(carbon, [&](int v) { return withdraws(v); }) > 1;
  }

  bool is_rival(int v) const {
    return is(v, Element::C) && atom(v).degree <= 3 &&
           (is_beside_ketone(v) || (!is_unsaturated(v) && is_weakly_acidic(v)));
  }

  // A carbon that bears an oxo group never loses a proton, so this does not change.
  bool is_keto_carbon(int v) const {
    return bears_oxo(v) && is_trigonal(v) && (heteroatoms(v) == 1 || atom_ring_size(table_, v));
  }

  bool withdraws(int v) const {
    if (!is(v, Element::C)) return bears_oxo(v) && atom(v).degree > 2 && !is(v, Element::N);
    return is_unsaturated(v) && !is_beside_ketone(v) &&
           any(v, [&](int x) { return is_enol_site(x); });
  }

  bool is_nitro(int v) const {
    return is(v, Element::N) && count(v, [&](int x) { return is_oxo(x); }) == 2;
  }

  bool is_oxo(int v) const { return atom(v).is_terminal() && is_chalcogen(atom(v).element); }

  int heteroatoms(int v) const {
    return count(v, [&](int x) { return !is(x, Element::C) && !is(x, Element::H); });
  }

  AtomSet bears_oxo_, beside_ketone_;
};

}  // namespace canon::chem::scheme2
