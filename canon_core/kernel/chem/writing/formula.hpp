// The Hill formula with the net charge, isotopes counted under their element.
#pragma once

#include <string>

#include "../table.hpp"

namespace canon::chem {

inline void add_counted(std::string& text, std::string_view symbol, int count) {
  if (count > 0) text += symbol;
  if (count > 1) text += std::to_string(count);
}

inline std::string hill_formula(const Table& table) {
  int counts[int(Element::Ba) + 1] = {};
  for (const Atom& atom : table.atoms)
    ++counts[int(atom.element)], counts[int(Element::H)] += atom.hydrogens;
  Vector<const ElementFacts*> present;
  for (const ElementFacts& known : known_elements)
    if (counts[int(known.element)] != 0) present.push_back(&known);
  // Carbon and hydrogen head the known elements, and keep those places if there is carbon.
  const int leading = counts[int(Element::C)] == 0 ? 0 : counts[int(Element::H)] == 0 ? 1 : 2;
  std::sort(present.begin() + leading, present.end(),
            [](auto* a, auto* b) { return a->symbol < b->symbol; });
  std::string text;
  for (const ElementFacts* known : present)
    add_counted(text, known->symbol, counts[int(known->element)]);
  add_counted(text, "+", table.net_charge());
  add_counted(text, "-", -table.net_charge());
  return text;
}

}  // namespace canon::chem
