// What the rules of both schemes share: the target lies in the smallest component of the quotient
// graph. Each scheme then has its own way to choose a cell within that component.
//
// Cells hang together through their non-uniform joins. Refinement never leaves a component, so
// finishing one before the next turns a product of searches into a sum. A step can only break the
// current component into smaller ones, so those that wait form a stack, smallest on top, which a
// target's note points at. Each new component holds a piece of a cell that the step split.
#pragma once

#include <tuple>

#include "selector.hpp"

namespace canon {

struct Candidate {
  Cell cell;
  u32 size = 0;
  u32 joins = 0;         // how many of its joins are not uniform
  u32 degree = 0;        // the arcs of one vertex in those joins
  u32 single_joins = 0;  // how many of those joins have one arc
  u32 coordinates = 0;   // how many of the single joins lead to a smaller cell
};

// The cell with the greatest score, and of those the first.
template <class Score>
Target best_of(const Vector<Candidate>& candidates, Score score) {
  const auto worse = [&](const Candidate& a, const Candidate& b) {
    return std::pair(score(a), b.cell) < std::pair(score(b), a.cell);
  };
  const Candidate& best = *std::max_element(candidates.begin(), candidates.end(), worse);
  return {best.cell, best.size};
}

class SmallestComponent : public Selector {
 public:
  using Choice = Target (*)(const Vector<Candidate>& component, Target parent);

  SmallestComponent(Choice choose, const Graph& graph, const Partition& cells, Budget& budget)
      : choose_(choose), joins_(graph, cells, budget), seen_(graph.size()) {}

  Target select(const Partition& cells, Target parent, Partition::Mark since) override {
    seen_.clear();
    found_.clear();
    if (parent.cell == none) {
      for (Cell cell = 0; cell < cells.size(); cell = cells.next(cell))
        explore(cells, cell, parent);
    } else {
      for (u32 i = since.splits; i < cells.splits().size(); ++i) {
        explore(cells, cells.splits()[i].from, parent);
        explore(cells, cells.splits()[i].made, parent);
      }
    }
    if (found_.empty()) return waiting_[parent.note];
    const auto smallest = std::min_element(found_.begin(), found_.end(), [](auto& a, auto& b) {
      return std::tie(a.vertices, a.now.cell) < std::tie(b.vertices, b.now.cell);
    });
    Target target = smallest->now;
    found_.erase(smallest);
    std::sort(found_.begin(), found_.end(), [](auto& a, auto& b) {
      return std::tie(a.vertices, a.later.cell) > std::tie(b.vertices, b.later.cell);
    });
    target.note = parent.note;
    for (Component& component : found_) {
      component.later.note = std::exchange(target.note, size_of(waiting_));
      waiting_.push_back(component.later);
    }
    return target;
  }

 private:
  // When a component's turn comes later, the parent's target lies in some other component.
  struct Component {
    u32 vertices;
    Target now, later;
  };

  void explore(const Partition& cells, Cell seed, Target parent) {
    if (cells.cell_size(seed) == 1 || !seen_.insert(seed)) return;
    u32 vertices = 0;
    candidates_.assign(1, {seed});
    for (u32 i = 0; i < candidates_.size(); ++i) {
      Candidate candidate = candidates_[i];
      vertices += candidate.size = cells.cell_size(candidate.cell);
      joins_.each(candidate.cell, [&](Join join) {
        if (join.uniform()) return;
        ++candidate.joins;
        candidate.degree += join.arcs;
        candidate.single_joins += join.arcs == 1;
        candidate.coordinates += join.arcs == 1 && cells.cell_size(join.cell) < candidate.size;
        if (seen_.insert(join.cell)) candidates_.push_back({join.cell});
      });
      candidates_[i] = candidate;
    }
    found_.push_back({vertices, choose_(candidates_, parent), choose_(candidates_, {})});
  }

  Choice choose_;
  Joins joins_;
  Marks seen_;
  Vector<Candidate> candidates_;
  Vector<Component> found_;
  Vector<Target> waiting_;  // never overwritten: nodes anywhere in the tree point into it
};

}  // namespace canon
