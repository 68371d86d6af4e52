// Level `tautomer` of scheme m2: the skeleton without any proton that can move.
// chem/levels/tautomer.py is the definition.
#pragma once

#include "shifts.hpp"
#include "skeleton.hpp"

namespace canon::chem::scheme2 {

inline bool is_site(Element element) {
  return is_proton_site(element) || is_halogen(element) || element == Element::P;
}

// Takes the protons off N, P, the chalcogens and the halogens, and judges their marks again.
inline void strip_heteroatoms(Table& table) {
  AtomSet stripped;
  for (int v = 0; v < table.atom_count(); ++v) {
    Atom& atom = table.atoms[v];
    if (atom.hydrogens == 0 || !is_site(atom.element)) continue;
    if (atom.ligand_count() == 3 && centre_at(table.marks, v)) continue;  // a secondary phosphine
    add_protons(atom, -atom.hydrogens);
    stripped[v] = true;
  }
  if (table.marks.empty()) return;
  for (Mark& mark : table.marks)
    for (int i = 0; i < 4; ++i)
      if (mark.ligands[i] == hydrogen && stripped[i < 2 ? mark.first : mark.last])
        mark.ligands[i] = lone_pair;
  Table judged = pooled(table).table;
  drop_marks(judged.marks, [&](const Mark& mark) {
    return says_nothing(judged, mark) || objection(judged, mark);
  });
  complete_cages(judged);
  table.marks = std::move(judged.marks);
}

// Takes one proton off each acidic carbon. Returns whether a mark made one keep its proton.
inline bool strip_carbons(Table& table, const Acidity& acidity) {
  for (;;) {
    bool held = false;
    Vector<int> acidic;
    for (int v = 0; v < table.atom_count(); ++v) {
      const Atom& atom = table.atoms[v];
      if (atom.hydrogens == 0 || !is_saturated_carbon(atom) || !acidity.is_acidic(v)) continue;
      if (centre_at(table.marks, v)) held = true;
      else acidic.push_back(v);
    }
    if (acidic.empty()) return held;
    for (int v : acidic) add_protons(table.atoms[v], -1);
  }
}

// The skeleton that all tautomers share. It lacks the net charge.
inline View tautomer_of(View skeleton, Budget& budget) {
  drop_idle_marks(skeleton, Scheme::g2, budget);
  Table table = unpooled(std::move(skeleton));
  strip_heteroatoms(table);
  const Shifts shifts(table);
  for (;;) {
    const bool held = strip_carbons(table, shifts);
    drop_marks(table.marks,
               [&](const Mark& mark) { return !mark.is_centre() && shifts.loses_geometry(mark); });
    View tautomer = pooled(held ? table : std::move(table));
    // A heteroatom that is a system by itself gets its protons back.
    for (Atom& atom : tautomer.table.atoms)
      if (atom.charge < 0 && is_site(atom.element)) add_protons(atom, -atom.charge);
    if (!held) return tautomer;
    // A mark that has come to say nothing must not hold on to its carbon's proton.
    drop_idle_marks(tautomer, Scheme::g2, budget);
    if (tautomer.table.marks.size() == table.marks.size()) return tautomer;
    table.marks = std::move(tautomer.table.marks);
  }
}

}  // namespace canon::chem::scheme2
