// What each possible pi bond of a system is worth. chem/identity/lewis.py defines the criteria.
#pragma once

#include "systems.hpp"

namespace canon::chem::scheme2 {

inline int lewis_valence(Element element) {
  return element == Element::Si ? 4 : element == Element::As ? 3 : usual_valence(element);
}

inline int surplus(const Atom& atom) { return atom.ligand_count() - lewis_valence(atom.element); }

inline bool has_pi_places(const Atom& atom) {
  return lewis_valence(atom.element) != no_valence ||
         (atom.element == Element::B && atom.ligand_count() > 2);
}

inline bool is_bare_chalcogen(const Atom& atom) {
  return is_chalcogen(atom.element) && atom.ligand_count() == 1;
}

inline int bare_chalcogen_count(const Table& table, int v) {
  return count_neighbours(table, v, [&](int u) { return is_bare_chalcogen(table.atoms[u]); });
}

inline bool is_anionic_heteroatom(const Atom& atom) {
  return atom.element != Element::C && surplus(atom) < 0;
}

// The charge that the atom has without any pi bond; each pi bond adds one.
inline int bare_charge(const Table& table, int v) {
  const Atom& atom = table.atoms[v];
  if (lewis_valence(atom.element) == no_valence)
    return -(atom.element == Element::B && atom.ligand_count() == 4);
  const int extra = surplus(atom);
  if (extra <= 0) return extra;
  if (atom.ligand_count() > 4) return -(extra % 2);
  const int oxides =
      count_neighbours(table, v, [&](int u) { return is_anionic_heteroatom(table.atoms[u]); });
  return std::min(extra, oxides + std::abs(extra - oxides) % 2);
}

// What a place for a pi bond adds to a structure that uses it.
struct Worth {
  int charges;         // by the first criterion: 2 where it saves an anion, else negative
  std::int64_t other;  // by the later ones
};

class Scoring {
 public:
  Scoring(const Table& table, const Vector<int>& system)
      : table_(table), bare_(table.atoms.size(), outside) {
    int charge = 0;
    for (int v : system) charge += table.atoms[v].charge - (bare_[v] = bare_charge(table, v));
    pi_bonds = std::max(charge / 2, 0);
  }

  int pi_bonds;  // in every structure, as the net charge demands

  int place_count(int v) const {
    const int valence = lewis_valence(atom(v).element);
    if (bare_[v] == outside || valence == no_valence || is_halogen(atom(v).element)) return 0;
    return std::clamp((valence < 4) - surplus(atom(v)), 0, 2);
  }

  // Whether a second pi bond would make the atom a linear cation.
  bool is_bent(int v) const { return bare_[v] == -1 && place_count(v) == 2; }

  Worth worth(int v, int place) const {
    if (place >= -bare_[v]) {
      const bool linear = place == 1 && !any(v, [&](int u) { return atom(u).ligand_count() == 1; });
      return {-1, -step * step * linear - is_poor_donor(v)};
    }
    if (place == 1 && is(v, Element::N) && is(atom(v).links[0].atom, Element::N)) return {-2, 0};
    const bool stable = !is(v, Element::C) ||
                        any(v, [&](int u) { return bare_[u] > 0 && !is(u, Element::N); }) ||
                        any_ring(v, [](Ring ring) { return ring.is_cyclopentadienyl(); });
    return {2, step * step * !stable};
  }

  // What counts against a double bond, as seen from its end `u`.
  std::int64_t cost(int u, int v, bool in_ring, bool in_small_ring) const {
    if (!is(u, Element::C)) return heteroatom_cost(u, v);
    return step * (!in_small_ring && any_ring(u, [&](Ring ring) {
             return ring.is_benzene() || (!in_ring && ring.is_azole());
           }));
  }

 private:
  static constexpr int outside = -100;
  static constexpr std::int64_t step = 1024;  // by which each criterion outweighs all later ones

  // How many atoms of a ring are like the C of benzene, the N of pyridine and the N of pyrrole.
  struct Ring {
    int size, carbons = 0, imines = 0, donors = 0;
    bool has_carbonyl = false;

    bool may_be_aromatic() const { return carbons + imines + donors == size && !has_carbonyl; }
    bool is_benzene() const { return carbons + imines == 6; }
    bool is_azole() const { return size == 5 && may_be_aromatic() && donors < 2; }
    bool is_cyclopentadienyl() const { return size == 5 && carbons == 5; }
  };

  const Atom& atom(int v) const { return table_.atoms[v]; }
  bool is(int v, Element element) const { return atom(v).element == element; }
  bool is_imine_nitrogen(int v) const { return is(v, Element::N) && bare_[v] == -1; }
  bool is_carbonyl(int v) const { return is(v, Element::C) && bare_chalcogen_count(table_, v); }

  bool is_acylated(int v) const {
    return any(v, [&](int u) { return is_carbonyl(u); });
  }

  // Whether the atom is like the O of an ether or the N of an amide, which shun a charge.
  bool is_poor_donor(int v) const {
    if (!is_chalcogen(atom(v).element)) return is_acylated(v);
    return !any_ring(v, [](Ring ring) { return ring.may_be_aromatic(); });
  }

  template <class Predicate>
  bool any(int v, Predicate holds) const {
    return any_neighbour(table_, v, holds);
  }

  template <class Predicate>
  bool any_ring(int v, Predicate holds) const {
    return any_small_ring(table_, v, [&](const int* atoms, int size) {
      Ring ring{size};
      for (const int* x = atoms; x != atoms + size; ++x)
        if (bare_[*x] == -1) ++(is(*x, Element::C) ? ring.carbons : ring.imines);
        else ring.donors += bare_[*x] == 0 && !is(*x, Element::C);
      ring.has_carbonyl = std::any_of(atoms, atoms + size, [&](int x) { return is_carbonyl(x); });
      return holds(ring);
    });
  }

  // 1 for N=O or S=O, but not in a nitro group; -1 for an oxime, hydrazone or azo bond.
  int heteroatom_cost(int u, int v) const {
    const int oxides = bare_chalcogen_count(table_, u);
    if (oxides != 0) return oxides == 1 && is_bare_chalcogen(atom(v));
    if (!is_imine_nitrogen(u)) return 0;
    if (!is(v, Element::C))
      return -(u < v && is_imine_nitrogen(v) && !is_acylated(u) && !is_acylated(v));
    return -(any(u, [&](int x) { return x != v && (is(x, Element::N) || is(x, Element::O)); }) &&
             !any(v, [&](int x) { return x != u && is_anionic_heteroatom(atom(x)); }));
  }

  const Table& table_;
  Vector<int> bare_;  // by atom
};

}  // namespace canon::chem::scheme2
