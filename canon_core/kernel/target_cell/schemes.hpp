// How each scheme chooses its target among the cells of one component. Keys depend on all of it.
#pragma once

#include "smallest_component.hpp"

namespace canon {

// The smallest of the cells with the most non-uniform joins.
inline Target choose_for_g1(const Vector<Candidate>& component, Target) {
  return best_of(component, [](const Candidate& one) { return std::pair(one.joins, ~one.size); });
}

// Among small cells, g1's choice keeps the tree narrow. The limit is the size of a parity gadget
// modulo 3; limits up to 32 did no better on the cliff finder's graphs.
//
// Among large cells, a small one may be symmetric and refine nothing. So the rule follows Traces
// (McKay and Piperno, "Practical graph isomorphism, II"): it takes a large cell, stays inside the
// parent's target while it can, and avoids vertices that only lie along a path.
inline Target choose_for_g2(const Vector<Candidate>& component, Target parent) {
  const auto small = [](const Candidate& one) { return one.size <= 9; };
  if (std::all_of(component.begin(), component.end(), small))
    return choose_for_g1(component, parent);
  return best_of(component, [&](const Candidate& one) {
    return std::tuple(parent.contains(one.cell), one.degree > 2, one.size, one.joins);
  });
}

}  // namespace canon
