// Scheme m1, from a molecule as it is drawn to what counts of it at one level.
#pragma once

#include "../identity/idle_marks.hpp"
#include "normalise.hpp"
#include "tautomer.hpp"

namespace canon::chem::scheme1 {

// The normal form, with the marks that count. Declines where another mark would get a warning.
inline void settle(Table& table) {
  normalise(table);
  drop_marks(table.marks, [&](const Mark& mark) { return says_nothing(table, mark); });
  for (const Mark& mark : table.marks) require(holds(table, mark));
  complete_cages(table);
}

inline void drop_idle_marks(Table& table, Budget& budget) {
  if (table.marks.empty()) return;
  const LabelledGraph plain(table);
  Frame frame(table, plain, Scheme::g1, budget);
  IdleMarks::drop(frame, table.marks);
}

inline void reduce_to_parent(Table& table, Form& form) {
  AtomSet seen;
  require(int(reach(table, 0, seen, [](Link) { return true; }).size()) == table.atom_count());
  const Vector<Atom> before = table.atoms;
  neutralise(table);
  for (int v = 0; v < table.atom_count(); ++v)
    if (!table.atoms[v].is_like(before[v])) form.neutralised.push_back(table.atoms[v].id);
}

inline View view(Table table, Level level, Budget& budget, Form& form) {
  settle(table);
  View view{std::move(table), {}};
  switch (level) {
    case Level::exact: break;
    case Level::no_stereo: view.table.marks.clear(); break;
    case Level::topology: break;
    case Level::parent:
      drop_idle_marks(view.table, budget);
      reduce_to_parent(view.table, form);
      break;
    case Level::tautomer:
      drop_idle_marks(view.table, budget);
      pool_mobile_hydrogens(view);
      break;
    default: decline();
  }
  return view;
}

}  // namespace canon::chem::scheme1
