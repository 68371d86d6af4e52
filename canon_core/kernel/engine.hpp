// The kernel's entry points. They take no Python object, and any thread may call them.
//
// Each throws OutOfTime when the budget's deadline passes.
#pragma once

#include "aut/group.hpp"
#include "budget.hpp"
#include "multigraph.hpp"
#include "strategy.hpp"
#include "writer.hpp"

namespace canon {

// The graph schemes of docs/schemes.md, by number.
enum class Scheme { g1 = 1, g2 = 2 };

struct Labelling {
  Text trace;
  Vector<Vertex> order;  // the input's vertices, as the trace numbers them
};

Labelling label(const Multigraph& input, Scheme scheme, Budget& budget);

struct Symmetry {
  Group group;
  Vector<Vertex> least;  // for each vertex, the least vertex of its orbit
};

Symmetry symmetry(const Multigraph& input, Budget& budget);

// The order that `label` gives, and the symmetry, from one search.
std::pair<Vector<Vertex>, Symmetry> order_and_symmetry(const Multigraph& input, Scheme scheme,
                                                       Budget& budget);

struct Exploration {
  Vector<Vertex> order;
  Stats stats;
  Vector<TreeNode> tree;
  bool truncated;  // whether the tree had more than `tree_limit` nodes
};

// The plain search, without reductions, under a strategy of the caller's choice.
Exploration explore(const Multigraph& input, const Strategy& strategy, u32 tree_limit,
                    Budget& budget);

}  // namespace canon
