// Which double bonds lose their E or Z at level `tautomer`. chem/levels/shifts.py has the same
// rules under the same names, and explains each.
#pragma once

#include "acidity.hpp"

namespace canon::chem::scheme2 {

class Shifts : public Acidity {
 public:
  using Acidity::Acidity;

  bool loses_geometry(const Mark& plane) const {
    return shifts(plane.first, plane.last) || shifts(plane.last, plane.first);
  }

 private:
  bool shifts(int u, int v) const {
    const auto any_other = [&](auto holds) {
      return any(u, [&](int x) { return x != v && holds(x); });
    };
    if (is(v, Element::C)) {
      if (!is(u, Element::C)) return any_other([&](int x) { return is_azo(v, u, x); });
      return any_other([&](int x) { return is_enol_site(x) && !is_cumulated(x); }) && is_acidic(v);
    }
    if (!is(v, Element::N) || atom(v).degree > 2 || is_azoxy(u, v)) return false;
    if (any_other([&](int x) { return takes_proton(x); })) return true;
    if (!is(u, Element::C)) return any_other([&](int x) { return is_azo(x, u, v); });
    if (any(v, [&](int x) { return is(x, Element::O); })) return bears_oxo(v) && is_phenolic(u);
    if (in_flat_ring(u) || any_other([&](int x) { return is(x, Element::N); })) return true;
    return is_imine_carbon(u) && any_other([&](int x) { return is_enamine_carbon(x); });
  }

  bool is_cumulated(int v) const {
    return any(v, [&](int x) {
      if (is(x, Element::C)) return atom(x).ligand_count() == 1;
      return is(x, Element::N) && atom(x).degree == 2 &&
             any(x, [&](int end) { return is(end, Element::N) && atom(end).is_terminal(); });
    });
  }

  bool is_azoxy(int u, int v) const {
    const auto other_sites = [&](int end, int partner) {
      return count_neighbours(table_, end, [&](int x) { return x != partner && takes_proton(x); });
    };
    return is(u, Element::N) && bears_oxo(u) && atom(u).degree == 3 && atom(v).degree == 2 &&
           other_sites(u, v) + other_sites(v, u) == 1;
  }

  bool is_azo(int carbon, int near, int far) const {
    return is(carbon, Element::C) && is(near, Element::N) && is(far, Element::N) &&
           atom(near).degree == 2 && atom(far).degree == 2 &&
           any(far, [&](int x) { return x != near && is_trigonal(x) && !bears_oxo(x); }) &&
           (is_beside_ketone(carbon) || is_phenolic(carbon));
  }

  bool is_enamine_carbon(int v) const {
    return is_trigonal(v) && !bears_oxo(v) && (!in_flat_ring(v) || is_phenolic(v));
  }

  bool is_flat(const int* ring, int size) const {
    return size == 6 && std::all_of(ring, ring + 6, [&](int v) { return is_unsaturated(v); });
  }

  bool in_flat_ring(int v) const {
    return any_small_ring(table_, v,
                          [&](const int* ring, int size) { return is_flat(ring, size); });
  }

  bool is_phenolic(int v) const {
    return any_small_ring(table_, v, [&](const int* ring, int size) {
      const auto has_oh = [&](int i) { return is(ring[i], Element::C) && bears_oxo(ring[i]); };
      return is_flat(ring, size) && (has_oh(1) || has_oh(3) || has_oh(5));
    });
  }
};

}  // namespace canon::chem::scheme2
