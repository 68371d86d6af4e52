// Scheme m1, from a molecule as it is drawn to what counts of it at one level.
#pragma once

#include "faults.hpp"
#include "parent.hpp"
#include "tautomer.hpp"

namespace canon::chem::scheme1 {

// The normal form, with the marks that count.
inline void settle(Table& table, Warnings& warnings) {
  normalise(table);
  keep_stable_marks(table, warnings, own_objection);
  complete_cages(table);
}

inline View view(const Table& drawn, Level level, Budget& budget, Form& form) {
  require(level != Level::tautomer_no_stereo && level != Level::parent_no_stereo);
  const auto warn_if = [&](bool found, Fault fault) {
    if (found) form.warnings.push_back(warning_about(fault));
  };
  View view{drawn, {}};
  settle(view.table, form.warnings);
  if (level != Level::tautomer && level != Level::topology)
    warn_if(has_moving_charge(view.table, level), Fault::moving_charge);
  if (level == Level::no_stereo) view.table.marks.clear();
  if (level != Level::parent && level != Level::tautomer) return view;
  drop_idle_marks(view, Scheme::g1, budget);
  const Table exact = view.table;
  if (level == Level::parent) {
    reduce_to_parent(exact, view.table, budget, form);
    warn_if(has_other_parent(exact, view.table, budget), Fault::other_parent);
  } else {
    pool_mobile_hydrogens(view);
    warn_if(has_lost_geometry(exact, view.table, budget), Fault::lost_geometry);
    warn_if(has_missed_shift(exact), Fault::missed_tautomer);
  }
  return view;
}

}  // namespace canon::chem::scheme1
