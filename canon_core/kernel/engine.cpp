// The one translation unit in which the reductions and the search are compiled.
#include "engine.hpp"

#include "solve.hpp"

namespace canon {

Labelling label(const Multigraph& input, Scheme scheme, Budget& budget) {
  Problem problem{{}, Problem::Known::nothing};
  const Simplified simplified(input, problem);
  Forest forest(problem.graph, simplified, solve(problem, scheme, false, budget).order);
  Labelling labelling{Writer(input, forest).text(), std::move(forest.order)};
  for (Vertex& v : labelling.order) v = simplified.original(v);
  return labelling;
}

Symmetry symmetry(const Multigraph& input, Budget& budget) {
  Problem problem{{}, Problem::Known::nothing};
  const Simplified simplified(input, problem);
  Symmetry found;
  found.group.absorb(solve(problem, Scheme::g2, true, budget).group,
                     [&](Vertex v) { return simplified.original(v); });
  Orbits orbits(problem.graph.size());
  for (const Permutation& permutation : found.group.generators) orbits.add(permutation);
  for (Vertex v = 0; v < problem.graph.size(); ++v) found.least.push_back(orbits.least(v));
  return found;
}

Exploration explore(const Multigraph& input, const Strategy& strategy, u32 tree_limit,
                    Budget& budget) {
  ColouredGraph coloured;
  const Simplified simplified(input, coloured);
  coloured.colours = colours_of(equitable_partition(coloured, budget));
  Observer observer(tree_limit);
  Vector<Vertex> order = Search(coloured, strategy, budget, observer).run(false).order;
  for (Vertex& v : order) v = simplified.original(v);
  for (TreeNode& node : observer.tree)
    if (node.depth != 0) node.vertex = simplified.original(node.vertex);
  return {std::move(order), observer.stats, std::move(observer.tree), observer.truncated};
}

}  // namespace canon
