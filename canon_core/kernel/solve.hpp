// The schemes: reduce as far as possible, and search what is left.
#pragma once

#include "engine.hpp"
#include "reduce/components.hpp"
#include "reduce/recolouring.hpp"
#include "reduce/twins.hpp"
#include "refine/equitable.hpp"
#include "search.hpp"

namespace canon {

// All that differs between the schemes.
struct Rules {
  TargetCell target_cell;

  // How often in a row the root may be split. The first splits may only tell kinds of vertex apart.
  // Without a limit, a chain that splits link by link would take quadratic time.
  u32 root_splits;
};

inline Rules rules_of(Scheme scheme) {
  return scheme == Scheme::g1 ? Rules{TargetCell::g1, 0} : Rules{TargetCell::g2, 4};
}

inline Solution solve(const Problem& whole, Scheme scheme, bool with_group, Budget& budget) {
  const Rules rules = rules_of(scheme);
  struct Call {
    std::unique_ptr<Reduction> reduction;
    u32 root_splits;  // how many are left for its smaller problems
  };
  Vector<Call> open;  // in place of recursion
  std::optional<Solution> solved;
  for (const Problem* problem = &whole;; problem = open.back().reduction->next()) {
    const u32 splits = open.empty() ? rules.root_splits : open.back().root_splits;
    if (!problem) {
      solved = open.back().reduction->finish();
      open.pop_back();
    } else if (problem->known != Problem::Known::core) {
      const Partition cells = problem->known == Problem::Known::equitable
                                  ? Partition(problem->colours)
                                  : equitable_partition(*problem, budget);
      if (cells.discrete()) solved = Solution{cells.order(), {}};
      else
        open.push_back({std::make_unique<Components>(*problem, cells, with_group, budget), splits});
    } else if (auto twins = Twins::find(*problem, with_group, budget)) {
      open.push_back({std::move(twins), splits});
    } else {
      Observer observer;
      Strategy strategy;
      strategy.target_cell = rules.target_cell;
      Search search(*problem, strategy, budget, observer);
      if (auto finer = splits != 0 ? search.split_root(problem->orbits) : std::nullopt)
        open.push_back({std::make_unique<Recolouring>(std::move(*finer)), splits - 1});
      else solved = search.run(with_group);
    }
    if (open.empty()) return std::move(*solved);
    if (solved) open.back().reduction->take(std::move(*solved));
    solved.reset();
    budget.spend(16);
  }
}

}  // namespace canon
