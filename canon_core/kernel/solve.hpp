// Scheme g1: reduce as far as possible, and search what is left.
#pragma once

#include "engine.hpp"
#include "reduce/components.hpp"
#include "reduce/twins.hpp"
#include "refine/equitable.hpp"
#include "search.hpp"

namespace canon {

inline Solution solve(const Problem& whole, Scheme, bool with_group, Budget& budget) {
  Vector<std::unique_ptr<Reduction>> open;  // in place of recursion
  std::optional<Solution> solved;
  for (const Problem* problem = &whole;; problem = open.back()->next()) {
    if (!problem) {
      solved = open.back()->finish();
      open.pop_back();
    } else if (problem->known != Problem::Known::core) {
      const Partition cells = problem->known == Problem::Known::equitable
                                  ? Partition(problem->colours)
                                  : equitable_partition(*problem, budget);
      if (cells.discrete()) solved = Solution{cells.order(), {}};
      else open.push_back(std::make_unique<Components>(problem->graph, cells, with_group, budget));
    } else if (auto twins = Twins::find(*problem, with_group, budget)) {
      open.push_back(std::move(twins));
    } else {
      Observer observer;
      solved = Search(*problem, Strategy{}, budget, observer).run(with_group);
    }
    if (open.empty()) return std::move(*solved);
    if (solved) open.back()->take(std::move(*solved));
    solved.reset();
    budget.spend(16);
  }
}

}  // namespace canon
