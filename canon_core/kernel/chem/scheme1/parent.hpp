// Level `parent` of scheme m1: counter-ions and solvents removed, and the rest neutralised.
#pragma once

#include "../components.hpp"
#include "normalise.hpp"
#include "protons.hpp"

namespace canon::chem::scheme1 {

// Components give way to those of a higher tier.
enum Tier { water, inorganic, solvent, organic, unlisted };

// The atoms of the components that stay.
inline AtomSet main_components(const Table& neutral, const Table& drawn, Budget& budget,
                               Form& form) {
  const auto trace_of = [&](const Table& table) {
    return label(LabelledGraph(table).for_search(), Scheme::g1, budget).trace;
  };
  static const SaltList list(counterions(Scheme::g1),
                             [&](Table table) { return normalise(table), trace_of(table); });
  const auto heavy_atoms = [](const Component& part) {
    return std::count_if(part.table.atoms.begin(), part.table.atoms.end(),
                         [](const Atom& atom) { return atom.element != Element::H; });
  };
  Vector<Component> parts = components_of(neutral);
  std::pair<int, std::ptrdiff_t> top;  // the highest tier, and the size of its largest component
  for (Component& part : parts) {
    const bool lone_ion = part.table.atom_count() == 1 && part.table.atoms[0].element != Element::C;
    part.listed = list.find(part.table, trace_of);
    part.tier = part.listed ? part.listed->tier : lone_ion ? inorganic : unlisted;
    top = std::max(top, {part.tier, heavy_atoms(part)});
  }
  return remove_components(parts, drawn, form, [&](const Component& part) {
    return part.tier < top.first || (top.first > inorganic && heavy_atoms(part) < top.second);
  });
}

// `table` starts as a copy of `drawn`.
inline void reduce_to_parent(const Table& drawn, Table& table, Budget& budget, Form& form) {
  neutralise(table);
  const AtomSet kept =
      is_connected(table) ? ~AtomSet() : main_components(table, drawn, budget, form);
  for (int v = 0; v < table.atom_count(); ++v)
    if (kept[v] && !table.atoms[v].is_like(drawn.atoms[v]))
      form.neutralised.push_back(table.atoms[v].id);
  if (!form.removed.empty()) table = table.subset([&](int v) { return kept[v]; });
}

}  // namespace canon::chem::scheme1
