// A SMILES as a connection table, with the marks that its tags and slashes state.
#pragma once

#include "../identity/stability.hpp"
#include "aromatic.hpp"
#include "valences.hpp"

namespace canon::chem {

// A hydrogen or a lone pair stands after the atom that comes before, or else first.
inline Mark tagged_centre(const WrittenSmiles& smiles, int v) {
  const Atom& atom = smiles.table.atoms[v];
  const WrittenAtom& written = smiles.atoms[v];
  require(may_be_centre(atom) && atom.degree >= 3 && !written.aromatic);
  // Toolkits disagree on the place of a lone pair whose atom comes first or has one ring digit.
  if (atom.ligand_count() == 3)
    require(written.follows &&
            (written.ring_digits != 1 || !smiles.table.has_only_single_bonds(v)));
  const bool moved_to_front = atom.degree == 3 && !written.follows;
  return centre(smiles.table, v).inverted((written.tag == 2) != moved_to_front);
}

// 1 if the slashes put the first ligand of `end` above it, -1 if below, and 0 if there are none.
inline int sloped_side(const WrittenSmiles& smiles, int end, int inner) {
  int side = 0, place = 1;
  for (Link link : smiles.table.atoms[end]) {
    if (link.atom == inner) continue;
    const int away = smiles.table.bonds[link.bond].source == end ? 1 : -1;
    const int shown = std::exchange(place, -1) * away * smiles.bonds[link.bond].slope;
    require(side * shown >= 0);
    if (shown != 0) side = shown;
  }
  return side;
}

// Declines slashes whose meaning would depend on the Kekulé structure.
inline void check_aromatic_slopes(const WrittenSmiles& smiles, const AtomSet& doubled) {
  const Table& table = smiles.table;
  const auto slopes_at = [&](int v) {
    return std::count_if(table.atoms[v].begin(), table.atoms[v].end(),
                         [&](Link link) { return smiles.bonds[link.bond].slope != 0; });
  };
  for (int i = 0; i < table.bond_count(); ++i) {
    const Bond& bond = table.bonds[i];
    if (!smiles.bonds[i].aromatic || !doubled[bond.source] || !doubled[bond.target]) continue;
    const auto first = slopes_at(bond.source), last = slopes_at(bond.target);
    require(smiles.bonds[i].slope == 0 && first < 2 && last < 2);
    require(first == 0 || last == 0 || bond_ring_size(table, i) != 0);
  }
}

inline void add_sloped_planes(const WrittenSmiles& smiles) {
  Table& table = smiles.table;
  require(longest_cumulated_run(table) == 0);
  each_possible_plane(table, [&](int, int u, int v) {
    const int first = sloped_side(smiles, u, v), last = sloped_side(smiles, v, u);
    if (first != 0 && last != 0) table.marks.push_back(plane(table, u, v).inverted(first != last));
  });
}

inline void read_smiles(std::string_view text, Table& table) {
  WrittenSmiles smiles{table, {}, {}};
  SmilesParser::parse(text, smiles);
  RingBonds::find(table);
  const AtomSet doubled = smiles.has_aromatic_atoms ? Kekuliser::run(smiles) : AtomSet();
  settle_valences(table, [&](int v) { return !smiles.atoms[v].in_brackets; });
  for (int v = 0; smiles.has_tags && v < table.atom_count(); ++v)
    if (smiles.atoms[v].tag != 0) table.marks.push_back(tagged_centre(smiles, v));
  if (!smiles.has_slopes) return;
  check_aromatic_slopes(smiles, doubled);
  add_sloped_planes(smiles);
}

}  // namespace canon::chem
