// The individualization-refinement search, put together from the heuristics that a strategy names.
#pragma once

#include "aut/degree_1.hpp"
#include "aut/schreier.hpp"
#include "aut/size_2.hpp"
#include "root_split.hpp"
#include "target_cell/first.hpp"
#include "target_cell/first_largest.hpp"
#include "target_cell/most_joined.hpp"
#include "target_cell/schemes.hpp"
#include "traversal/breadth_first.hpp"
#include "traversal/depth_first.hpp"

namespace canon {

class Search {
 public:
  // The colours must be equitable.
  Search(const ColouredGraph& input, const Strategy& strategy, Budget& budget, Observer& observer)
      : strategy_(strategy),
        cells_(input.colours),
        selector_(make_selector(input.graph, budget)),
        sources_(make_sources(input.graph, budget)),
        cursor_(input, cells_, *selector_, budget),
        walk_(cursor_, strategy.invariants, sources_, observer),
        experiments_(cursor_, strategy.invariants, sources_, observer.stats),
        breadth_first_(
            walk_, experiments_,
            strategy.traversal == Traversal::bfs_exp ? UINT64_MAX : strategy.memory_limit,
            strategy.traversal == Traversal::shortcuts) {}

  // To be called before `run`, which then profits from the automorphisms found on the way.
  std::optional<Problem> split_root(const Vector<u32>& known_orbits) {
    return RootSplit(cursor_, experiments_, known_orbits).run();
  }

  Solution run(bool with_group) {
    Observer& observer = walk_.observer;
    observer.started(cursor_);
    if (cursor_.at_leaf()) walk_.best.take();
    else if (strategy_.traversal == Traversal::dfs) depth_first(walk_);
    else breadth_first_.run();
    observer.stats.automorphisms = cursor_.generators.size();
    if (observer.keeps_tree()) show_winner();
    return {std::move(walk_.best.order), with_group ? group() : Group{}};
  }

 private:
  std::unique_ptr<Selector> make_selector(const Graph& graph, Budget& budget) const {
    switch (strategy_.target_cell) {
      case TargetCell::f: return std::make_unique<First>();
      case TargetCell::fl: return std::make_unique<FirstLargest>(budget);
      case TargetCell::flm: return std::make_unique<MostJoined>(graph, cells_, budget);
      case TargetCell::g1:
        return std::make_unique<SmallestComponent>(choose_for_g1, graph, cells_, budget);
      default: return std::make_unique<SmallestComponent>(choose_for_g2, graph, cells_, budget);
    }
  }

  Sources make_sources(const Graph& graph, Budget& budget) const {
    Sources sources;
    if (strategy_.degree_1) sources.push_back(std::make_unique<Degree1>());
    if (strategy_.size_2) sources.push_back(std::make_unique<Size2>(graph, cells_, budget));
    if (strategy_.schreier)
      sources.push_back(std::make_unique<Schreier>(strategy_.traversal == Traversal::shortcuts));
    return sources;
  }

  void show_winner() {
    cursor_.ascend_to(0);
    walk_.observer.won(cursor_);
    for (Vertex v : walk_.best.node.path) {
      walk_.best_words.replay(cursor_, v);
      walk_.observer.won(cursor_);
    }
  }

  // The winner is the least leaf of its kind, and each sibling on its path that leads to another
  // was either matched with it or pruned in favour of one that was. So its orbits are whole.
  Group group() {
    Group group;
    const auto& path = walk_.best.node.path;
    group.factors = walk_.best.orbit_sizes;
    for (u32 depth = 0; depth + walk_.best.orbit_sizes.size() < path.size(); ++depth) {
      cursor_.generators.fix(path, depth, depth == 0 ? 0 : depth - 1);
      group.factors.push_back(size_of(cursor_.generators.orbit(path[depth])));
    }
    group.generators = std::move(cursor_.generators.all());
    return group;
  }

  Strategy strategy_;
  Partition cells_;
  std::unique_ptr<Selector> selector_;
  Sources sources_;
  Cursor cursor_;
  Walk walk_;
  Experiments experiments_;
  BreadthFirst breadth_first_;
};

}  // namespace canon
