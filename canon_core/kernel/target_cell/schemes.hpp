// How each scheme chooses its target among the cells of one component. Keys depend on all of it.
#pragma once

#include "smallest_component.hpp"

namespace canon {

// The smallest of the cells with the most non-uniform joins.
inline Target choose_for_g1(const Vector<Candidate>& component, Target) {
  return best_of(component, [](const Candidate& one) { return std::pair(one.joins, ~one.size); });
}

// As in Traces (McKay and Piperno, "Practical graph isomorphism, II"): a large cell, inside the
// parent's target if possible, and not one whose vertices only lie along a path.
inline Target choose_large(const Vector<Candidate>& component, Target parent) {
  return best_of(component, [&](const Candidate& one) {
    return std::tuple(parent.contains(one.cell), one.degree > 2, one.size, one.joins);
  });
}

// A small cell keeps the tree narrow, but it may be symmetric and refine nothing, and to branch on
// it again and again then takes factorial time. So g2 takes a large cell, with three exceptions.
inline Target choose_for_g2(const Vector<Candidate>& component, Target parent) {
  constexpr u32 small = 9;  // the size of a parity gadget modulo 3
  constexpr u64 many_cells = 16, much_smaller = 8;
  constexpr u32 many_single_joins = 4;
  constexpr u32 many_coordinates = 7;  // the points of the smallest subplane

  u32 vertices = 0, largest = 0;
  for (const Candidate& one : component)
    vertices += one.size, largest = std::max(largest, one.size);
  const Target narrow = choose_for_g1(component, parent);
  if (largest <= small) return narrow;

  // Small cells tied by many larger gadgets, as in multipedes. A cell gets one turn at a time.
  if (narrow.size <= small && vertices >= many_cells * largest)
    return parent.contains(narrow.cell) ? choose_large(component, {}) : narrow;

  // Many coordinates show that refinement has stalled on a substructure, such as a subplane. One
  // vertex next to that gives several singletons at once. The children do not stay inside its cell.
  const Target large = choose_large(component, parent);
  const auto is_large = [&](const Candidate& one) { return one.cell == large.cell; };
  if (std::find_if(component.begin(), component.end(), is_large)->coordinates < many_coordinates)
    return large;
  const auto decisive = [&](const Candidate& one) {
    return parent.contains(one.cell) && one.single_joins >= many_single_joins &&
           much_smaller * one.size <= large.size;
  };
  if (std::none_of(component.begin(), component.end(), decisive)) return large;
  const auto score = [&](const Candidate& one) { return std::pair(decisive(one), ~one.size); };
  return {best_of(component, score).cell};
}

}  // namespace canon
