// Scheme m2, from a molecule as it is drawn to what counts of it at one level.
#pragma once

#include "parent.hpp"

namespace canon::chem::scheme2 {

inline View view(const Table& drawn, Level level, Budget& budget, Form& form) {
  View skeleton = skeleton_of(drawn, form.warnings);
  if (level != Level::exact && level != Level::tautomer && level != Level::parent)
    skeleton.table.marks.clear();
  if (level == Level::exact || level == Level::no_stereo || level == Level::topology)
    return skeleton;
  // A carbanion may first be given a proton.
  for (const Atom& atom : drawn.atoms) require(atom.element != Element::C || atom.charge >= 0);
  View tautomer = tautomer_of(std::move(skeleton), budget);
  if (is_parent(level)) return parent_of(drawn, std::move(tautomer), budget, form);
  if (const int charge = drawn.net_charge(); charge != 0)
    tautomer.pools.push_back({signed_label("net", charge), {}});
  return tautomer;
}

}  // namespace canon::chem::scheme2
