// Level `parent` of scheme m2: a tautomer without its counter-ions and solvents.
// chem/levels/parent.py is the definition.
#pragma once

#include "../components.hpp"
#include "tautomer.hpp"

namespace canon::chem::scheme2 {

// A listed component gives way to any component of a higher tier.
enum Tier { water, inorganic, solvent, acid, compound, unlisted };

// Whether a porphyrin would keep this listed metal.
inline bool may_be_chelated(Element element) {
  return element == Element::Mg || element == Element::Al || element == Element::Zn ||
         element == Element::Ag;
}

// The atoms of the components that stay.
inline AtomSet main_components(const Table& tautomer, const Table& drawn, Budget& budget,
                               Form& form) {
  const auto trace_of = [&](const Table& table) {
    const View view = tautomer_of(pooled(table), budget);
    return label(view.plain_graph().for_search(), Scheme::g2, budget).trace;
  };
  static const SaltList list(counterions(Scheme::g2), [&](Table table) {
    Warnings unused;
    table.marks.clear();
    return trace_of(unpooled(skeleton_of(table, unused)));
  });
  Vector<Component> parts = components_of(tautomer);
  int top = water;
  bool has_anion = false;
  for (Component& part : parts) {
    const Vector<Atom>& atoms = part.table.atoms;
    part.listed = list.find(part.table, trace_of);
    require(part.listed || !is_metal(atoms[0].element));  // it could have loose ligands
    require(!may_be_chelated(atoms[0].element));
    part.tier = part.listed         ? part.listed->tier
                : is_organic(part)  ? unlisted
                : atoms.size() == 1 ? inorganic
                                    : compound;
    top = std::max(top, part.tier);
    has_anion |= part.tier == inorganic && !is_metal(atoms[0].element);
  }
  if (top == solvent && has_anion) top = inorganic;  // the solvate of an inorganic salt
  return remove_components(parts, drawn, form,
                           [&](const Component& part) { return part.tier < top; });
}

// Whether the atom is drawn with a charge that a proton cancels, unlike a nitro group's.
inline bool is_acid_or_base(const Table& table, int v) {
  const Atom& atom = table.atoms[v];
  if (atom.charge == 0 || usual_valence(atom.element) == no_valence) return false;
  if (any_neighbour(table, v, [&](int u) { return table.atoms[u].charge * atom.charge < 0; }))
    return false;
  return atom.charge < 0 || (atom.hydrogens != 0 && is_site(atom.element));
}

inline View parent_of(const Table& drawn, View tautomer, Budget& budget, Form& form) {
  AtomSet kept = ~AtomSet();
  if (!is_connected(drawn)) {
    const Table table = unpooled(std::move(tautomer));
    kept = main_components(table, drawn, budget, form);
    tautomer = pooled(table.subset([&](int v) { return kept[v]; }));
  }
  for (int v = 0; v < drawn.atom_count(); ++v)
    if (kept[v] && is_acid_or_base(drawn, v)) form.neutralised.push_back(drawn.atoms[v].id);
  return tautomer;
}

}  // namespace canon::chem::scheme2
