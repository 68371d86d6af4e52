// Scheme g2's vertex invariant, which splits the cells of the root before any search.
//
// Individualizing a vertex and refining gives a sequence of words. The cells are split by the words
// at the first index at which two vertices of one cell differ. The search proper must follow each
// child until it loses, which takes quadratic time on a lattice with one defect, and sees only the
// target cell. Here the earliest difference in any cell cuts all later refinements short.
//
// The result is defined by the words of all vertices. The random order, the sample and the
// automorphisms only save work: vertices of one orbit have the same words.
#pragma once

#include "reduce/reduction.hpp"
#include "traversal/experiments.hpp"

namespace canon {

class RootSplit {
 public:
  // The cursor must be at the root. `known_orbits` is as in Problem.
  RootSplit(Cursor& cursor, Experiments& experiments, const Vector<u32>& known_orbits)
      : cursor_(cursor), cells_(cursor.cells), experiments_(experiments) {
    for (Cell cell = 0; cell < cells_.size(); cell = cells_.next(cell))
      if (cells_.cell_size(cell) >= least_cell && cursor.graph.degree(cells_.at(cell)) > 2)
        waiting_.insert(waiting_.end(), cells_.members(cell).begin(), cells_.members(cell).end());
    if (waiting_.empty()) return;
    orbits_ = Orbits(cells_.size());
    if (known_orbits.empty()) return;
    const Vector<u32> ranks = dense_ranks(known_orbits);
    Vector<Vertex> member(cells_.size());
    for (Vertex v = 0; v < ranks.size(); ++v) member[ranks[v]] = v;
    for (Vertex v = 0; v < ranks.size(); ++v) orbits_.join(v, member[ranks[v]]);
  }

  // The graph with finer colours, or nothing if no cell splits.
  std::optional<Problem> run() {
    if (waiting_.empty()) return {};
    compare_sample();
    compare_all();
    if (index_ == none) return {};
    Vector<Word> words(cells_.size());
    for (Vertex v = 0; v < words.size(); ++v)
      if (const u32 list = list_of_[cells_.cell_of(v)]; list != none)
        words[v] = index_ < lists_[list].size() ? lists_[list][index_] : 0;
    for (auto [v, word] : different_) words[v] = word;
    Problem finer{{cursor_.graph, {}}, Problem::Known::nothing};
    Vector<std::pair<Cell, Word>> keys;
    for (Vertex v = 0; v < words.size(); ++v) {
      finer.orbits.push_back(orbits_.least(v));
      keys.emplace_back(cells_.cell_of(v), words[finer.orbits[v]]);
    }
    finer.colours = dense_ranks(keys);
    return finer;
  }

 private:
  // Keys depend on these two. A smaller cell is cheap to branch on. The limit on words keeps the
  // cost within a few times that of refining each vertex of the largest cell to the end.
  static constexpr u32 least_cell = 5;
  static constexpr u64 words_per_member = 8;

  // These only pace the work, and were tuned on the cliff finder's graphs.
  static constexpr u64 sample_words = 32;
  static constexpr u64 passes_worth_saving = 16, experiment_spacing = 4;

  // The work of one pass over the graph.
  u64 pass() const { return cells_.size() + cursor_.graph.arcs(); }

  // A few short refinements often show an early difference, and then no long one is ever run.
  void compare_sample() {
    forget_lists();
    const u64 end = cursor_.budget.spent() + pass();
    for (u32 i = 0; i < waiting_.size() / 8 && cursor_.budget.spent() < end; ++i)
      compare(waiting_[random_.below(size_of(waiting_))], sample_words);
  }

  // In random order, so that the least index so far falls quickly however the graph is numbered.
  // Experiments run at growing intervals, for as long as much work lies ahead.
  void compare_all() {
    forget_lists();
    for (u64 spent = 0, due = pass(); !waiting_.empty(); waiting_.pop_back()) {
      std::swap(waiting_[random_.below(size_of(waiting_))], waiting_.back());
      const Vertex v = waiting_.back();
      if (orbits_.least(v) != v) continue;
      const u64 start = cursor_.budget.spent();
      compare(v, UINT64_MAX);
      const u64 cost = cursor_.budget.spent() - start;
      const u64 ahead = cost * waiting_.size() / orbits_.size(v);
      spent += cost;
      if (spent < due || ahead < passes_worth_saving * pass()) continue;
      find_automorphisms(std::min(ahead, spent));
      due = experiment_spacing * spent;
    }
  }

  void forget_lists() {
    list_of_.assign(cells_.size(), none);
    lists_.clear();
    different_.clear();
  }

  // The first vertex of a cell sets the list of words with which the others are compared.
  void compare(Vertex v, u64 most_words) {
    const Cell cell = cells_.cell_of(v);
    if (orbits_.size(v) == cells_.cell_size(cell)) return;
    const u64 length =
        std::min({words_per_member * cells_.cell_size(cell), u64{index_} + 1, most_words});
    if (list_of_[cell] == none) {
      list_of_[cell] = size_of(lists_);
      Words& words = lists_.emplace_back();
      return listen(v, [&](Word word) { return words.push_back(word), words.size() < length; });
    }
    // Two refinements that agree so far end together, so the list is long enough.
    const Words& words = lists_[list_of_[cell]];
    u32 index = 0;
    listen(v, [&](Word word) {
      if (word == words[index]) return ++index < length;
      if (index < index_) index_ = index, different_.clear();
      different_.emplace_back(v, word);
      return false;
    });
  }

  template <class Hear>
  void listen(Vertex v, Hear hear) {
    cursor_.try_vertex(v, EachWord<Hear>{hear});
  }

  void find_automorphisms(u64 allowance) {
    if (experiments_.all_leaves_alike()) return;  // then the whole group is known
    const u32 known = cursor_.generators.size();
    experiments_.run({}, allowance);
    cursor_.ascend_to(0);
    for (u32 i = known; i < cursor_.generators.size(); ++i)
      orbits_.add(cursor_.generators.all()[i]);
  }

  Cursor& cursor_;
  const Partition& cells_;
  Experiments& experiments_;
  Orbits orbits_{0};
  Random random_;
  Vector<Vertex> waiting_;
  Vector<Words> lists_;
  Vector<u32> list_of_;                        // by cell
  u32 index_ = none;                           // the least at which a difference has shown
  Vector<std::pair<Vertex, Word>> different_;  // from their cell's list, at that index
};

}  // namespace canon
