// The search on one graph: its labelling, its group, and its search tree.
#include <nanobind/stl/string_view.h>

#include "../engine.hpp"
#include "bindings.hpp"
#include "lists.hpp"
#include "options.hpp"
#include "unlocked.hpp"

namespace canon::python {
namespace {

nb::tuple label(const nb::tuple& graph, int number, double seconds) {
  const Input input(graph);
  const Scheme scheme = read_scheme(number);
  const Labelling labelling =
      unlocked(seconds, [&](Budget& budget) { return canon::label(input, scheme, budget); });
  return nb::make_tuple(labelling.trace.view(), to_list(labelling.order));
}

nb::tuple group(const nb::tuple& graph, double seconds) {
  const Input input(graph);
  const auto [group, least] =
      unlocked(seconds, [&](Budget& budget) { return symmetry(input, budget); });
  nb::list generators;
  for (const Permutation& permutation : group.generators) {
    nb::dict moves;
    for (const Move& move : permutation) moves[nb::int_(move.from)] = move.to;
    generators.append(moves);
  }
  return nb::make_tuple(to_list(group.factors), to_list(least), generators);
}

// The position of `name` among `names`, which follow the order of an enum.
template <class Enum>
Enum choose(std::string_view name, std::initializer_list<std::string_view> names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw nb::value_error("no such heuristic");
  return Enum(found - names.begin());
}

Strategy read_strategy(nb::handle given) {
  const auto text = [&](const char* field) {
    return nb::cast<std::string_view>(given.attr(field));
  };
  const auto has = [&](const char* field, const char* name) {
    return PySequence_Contains(given.attr(field).ptr(), nb::str(name).ptr()) == 1;
  };
  return {choose<Traversal>(text("traversal"), {"dfs", "bfs_exp", "bfs_exp_m"}),
          choose<TargetCell>(text("target_cell"), {"f", "fl", "flm"}),
          {has("invariants", "t"), has("invariants", "q"), has("invariants", "pl")},
          text("pruning") == "schreier",
          has("implicit", "size_2"),
          has("implicit", "degree_1"),
          nb::cast<u64>(given.attr("memory_limit"))};
}

nb::tuple search(const nb::tuple& graph, nb::handle given, u32 tree_limit, double seconds) {
  const Input input(graph);
  const Strategy strategy = read_strategy(given);
  const Exploration found = unlocked(
      seconds, [&](Budget& budget) { return explore(input, strategy, tree_limit, budget); });
  static const char* const fates[] = {"kept", "invariant", "automorphism", "worse_leaf",
                                      "canonical"};
  nb::list tree;
  for (const TreeNode& node : found.tree)
    tree.append(nb::make_tuple(node.parent, node.vertex, node.depth, node.cells, node.leaf,
                               fates[int(node.fate)]));
  const Stats& stats = found.stats;
  const nb::tuple counts = nb::make_tuple(stats.nodes, stats.leaves, stats.depth,
                                          stats.automorphisms, stats.implicit_automorphisms,
                                          stats.pruned_by_invariant, stats.pruned_by_automorphism,
                                          stats.experimental_nodes, stats.peak_stored_nodes);
  return nb::make_tuple(to_list(found.order), counts, tree, found.truncated);
}

}  // namespace

void bind_search(nb::module_& module) {
  module.def("label", label);
  module.def("group", group);
  module.def("search", search);
  module.def("pick", pick);
}

}  // namespace canon::python
