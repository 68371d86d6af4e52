// The choice of heuristics for one search, and the report of what that search did.
#pragma once

#include "invariant/invariants.hpp"

namespace canon {

enum class Traversal { dfs, bfs_exp, bfs_exp_m, shortcuts };
enum class TargetCell { f, fl, flm, g1, g2 };

// The defaults are those with which the schemes search. Only `target_cell` and `invariants` decide
// which leaf wins.
struct Strategy {
  Traversal traversal = Traversal::shortcuts;
  TargetCell target_cell = TargetCell::g1;
  Invariants invariants;
  bool schreier = true, size_2 = true, degree_1 = false;
  u64 memory_limit = u64{64} << 20;
};

struct Stats {
  u64 nodes = 1, leaves = 0, depth = 0, automorphisms = 0, implicit_automorphisms = 0;
  u64 pruned_by_invariant = 0, pruned_by_automorphism = 0;
  u64 experimental_nodes = 0, peak_stored_nodes = 0;
};

enum class Fate { kept, invariant, automorphism, worse_leaf, canonical };

struct TreeNode {
  u32 parent = none;
  Vertex vertex = none;
  u32 depth = 0;
  u32 cells = 0;  // 0 if the node was pruned before it was refined
  bool leaf = false, expanded = false;
  Fate fate = Fate::automorphism;  // of every child until it is visited
};

}  // namespace canon
