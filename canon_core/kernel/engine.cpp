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

static Symmetry symmetry_of(Group group, const Simplified& simplified, u32 size) {
  Symmetry found;
  found.group.absorb(std::move(group), [&](Vertex v) { return simplified.original(v); });
  Orbits orbits(size);
  for (const Permutation& permutation : found.group.generators) orbits.add(permutation);
  found.least.resize(size);
  for (Vertex v = 0; v < size; ++v) found.least[v] = orbits.least(v);
  return found;
}

Symmetry symmetry(const Multigraph& input, Budget& budget) {
  Problem problem{{}, Problem::Known::nothing};
  const Simplified simplified(input, problem);
  return symmetry_of(solve(problem, Scheme::g2, true, budget).group, simplified, problem.graph.size());
}

std::pair<Vector<Vertex>, Symmetry> order_and_symmetry(const Multigraph& input, Scheme scheme,
                                                       Budget& budget) {
  Problem problem{{}, Problem::Known::nothing};
  const Simplified simplified(input, problem);
  Solution solution = solve(problem, scheme, true, budget);
  Vector<Vertex> order = Forest(problem.graph, simplified, solution.order).order;
  for (Vertex& v : order) v = simplified.original(v);
  return {std::move(order), symmetry_of(std::move(solution.group), simplified, problem.graph.size())};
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
