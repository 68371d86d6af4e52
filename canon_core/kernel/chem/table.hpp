// The connection table, as chem/table.py has it, for molecules of a bounded size.
#pragma once

#include <array>
#include <string>

#include "../types.hpp"
#include "elements.hpp"

namespace canon::chem {

// As many as a V2000 molfile can hold. Every step that is more than linear relies on this bound.
inline constexpr int most_atoms = 999;
inline constexpr int most_neighbours = 6;

// Ligands that are not atoms of the table.
inline constexpr int hydrogen = -1, lone_pair = -2;

struct Link {
  std::int16_t atom, bond;
};

struct Atom {
  Element element{};
  std::int8_t hydrogens = 0, degree = 0;
  std::int16_t charge = 0, isotope = 0;
  std::int16_t id = 0;  // its place in the input
  Link links[most_neighbours] = {};

  const Link* begin() const { return links; }
  const Link* end() const { return links + degree; }
  int ligand_count() const { return degree + hydrogens; }
  bool is_terminal() const { return degree == 1; }
  bool is(Element wanted, int wanted_hydrogens, int wanted_charge) const {
    return element == wanted && hydrogens == wanted_hydrogens && charge == wanted_charge;
  }
  bool is_like(const Atom& other) const {
    return is(other.element, other.hydrogens, other.charge) && isotope == other.isotope;
  }
  bool is_plain_hydrogen() const { return is(Element::H, 0, 0) && isotope == 0; }
};

inline void add_protons(Atom& atom, int count) { atom.hydrogens += count, atom.charge += count; }

struct Bond {
  std::int16_t source, target;
  std::int8_t order;  // in one Kekulé structure
  bool in_ring = false, delocalised = false;
};

using Ligands = std::array<int, 4>;

// Whether sorting the values takes an odd number of swaps.
inline bool is_odd(const Ligands& values) {
  const auto [a, b, c, d] = values;
  return (a > b) ^ (a > c) ^ (a > d) ^ (b > c) ^ (b > d) ^ (c > d);
}

// A tetrahedral centre, whose two atoms are one, or the plane of a double bond. Seen from the
// first ligand of a centre, the others run anticlockwise. A plane has two ligands at each of its
// atoms, and the first of each pair lie on one side.
struct Mark {
  int first, last;
  Ligands ligands;
  int cage = 0;  // shared by the bridgeheads of one cage, which can only be inverted together

  bool is_centre() const { return first == last; }
  bool has(int ligand) const { return std::count(ligands.begin(), ligands.end(), ligand) != 0; }
  Mark inverted(bool really = true) const {
    Mark other = *this;
    if (really) std::swap(other.ligands[0], other.ligands[1]);
    return other;
  }
  bool operator==(const Mark& other) const {
    return first == other.first && last == other.last && ligands == other.ligands &&
           cage == other.cage;
  }
};

using MarkList = Vector<Mark>;

using Warnings = std::vector<std::string>;

struct Table {
  Vector<Atom> atoms;
  Vector<Bond> bonds;
  MarkList marks;

  int atom_count() const { return int(atoms.size()); }
  int bond_count() const { return int(bonds.size()); }

  int add_atom(Element element) {
    require(atom_count() < most_atoms);
    Atom& atom = atoms.emplace_back();
    atom.element = element;
    return atom.id = atom_count() - 1;
  }

  // Makes room for one more neighbour of `v`, behind those that it has.
  Link& add_link(int v) {
    require(atoms[v].degree < most_neighbours);
    return atoms[v].links[atoms[v].degree++] = {-1, -1};
  }

  // Adds a bond, for which each of its atoms has made room.
  int join(int u, Link& at_u, int v, Link& at_v, int order) {
    at_u = {std::int16_t(v), std::int16_t(bond_count())};
    at_v = {std::int16_t(u), std::int16_t(bond_count())};
    bonds.push_back({std::int16_t(u), std::int16_t(v), std::int8_t(order)});
    return bond_count() - 1;
  }

  int add_bond(int u, int v, int order) { return join(u, add_link(u), v, add_link(v), order); }

  // The bond between two atoms, or -1.
  int bond_between(int u, int v) const {
    for (Link link : atoms[u])
      if (link.atom == v) return link.bond;
    return -1;
  }

  int order(Link link) const { return bonds[link.bond].order; }

  int valence(int v) const {
    int sum = atoms[v].hydrogens;
    for (Link link : atoms[v]) sum += order(link);
    return sum;
  }

  int bonds_of_order(int v, int wanted) const {
    int count = 0;
    for (Link link : atoms[v]) count += order(link) == wanted;
    return count;
  }

  bool has_only_single_bonds(int v) const { return bonds_of_order(v, 1) == atoms[v].degree; }

  bool has_charges() const {
    return std::any_of(atoms.begin(), atoms.end(), [](const Atom& a) { return a.charge != 0; });
  }

  int net_charge() const {
    int sum = 0;
    for (const Atom& atom : atoms) sum += atom.charge;
    return sum;
  }

  // The atoms for which keep(v) holds, with their bonds and marks. A ligand that is left out has
  // become a counted hydrogen.
  template <class Keep>
  Table subset(Keep keep) const {
    Table part;
    part.atoms.reserve(atoms.size()), part.bonds.reserve(bonds.size());
    Vector<int> number(atoms.size(), hydrogen);
    for (int v = 0; v < atom_count(); ++v) {
      if (!keep(v)) continue;
      number[v] = part.atom_count();
      part.atoms.emplace_back(atoms[v]).degree = 0;
    }
    for (const Bond& bond : bonds) {
      if (number[bond.source] < 0 || number[bond.target] < 0) continue;
      Bond& copy = part.bonds[part.add_bond(number[bond.source], number[bond.target], bond.order)];
      copy.in_ring = bond.in_ring, copy.delocalised = bond.delocalised;
    }
    for (Mark mark : marks) {
      mark.first = number[mark.first], mark.last = number[mark.last];
      for (int& v : mark.ligands) v = v < 0 ? v : number[v];
      if (mark.first >= 0 && mark.last >= 0) part.marks.push_back(mark);
    }
    return part;
  }
};

inline bool may_be_centre(const Atom& atom) {
  return atom.ligand_count() == 3 || atom.ligand_count() == 4;
}

// An anticlockwise mark over the neighbours of `v`, its hydrogens and its lone pair, in that order.
inline Mark centre(const Table& table, int v) {
  const Atom& atom = table.atoms[v];
  Mark mark{v, v, {}};
  for (int i = 0; i < 4; ++i)
    mark.ligands[i] = i < atom.degree           ? atom.links[i].atom
                      : i < atom.ligand_count() ? hydrogen
                                                : lone_pair;
  return mark;
}

}  // namespace canon::chem
