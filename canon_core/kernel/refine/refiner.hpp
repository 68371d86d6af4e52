// Colour refinement (1-dimensional Weisfeiler-Leman), one arc colour at a time.
//
// A splitter divides each cell by the number of arcs its vertices receive from the splitter. The
// three `by_*` functions give the same cells and the same words; they differ only in cost.
#pragma once

#include <utility>

#include "../budget.hpp"
#include "../graph.hpp"
#include "../invariant/recorder.hpp"
#include "../partition.hpp"
#include "splitter_queue.hpp"
#include "tally.hpp"

namespace canon {

class Refiner {
 public:
  Refiner(const Graph& graph, Partition& partition, Budget& budget)
      : graph_(graph),
        cells_(partition),
        budget_(budget),
        queue_(graph.size()),
        counts_(graph.size()),
        hits_(graph.size()),
        touched_(graph.size() + 1) {}

  // Makes any partition equitable.
  void refine_all() {
    for (Cell cell = 0; cell < cells_.size(); cell = cells_.next(cell))
      queue_.push(cell, cells_.cell_size(cell));
    Silent silent;
    drain(silent);
  }

  // Individualizes v in an equitable partition. After `worse` it is only fit to be undone.
  template <class Listener>
  Verdict refine_from(Vertex v, Listener listener) {
    queue_.push(cells_.individualize(v), 1);
    return drain(listener) ? listener.finish(cells_.discrete()) : Verdict::worse;
  }

 private:
  struct Run {
    u32 colour;
    Span<Vertex> heads;
  };

  template <class Listener>
  bool drain(Listener& listener) {
    bool alive = true;
    while (alive && !queue_.empty() && !cells_.discrete()) {
      if (cells_.size() >= beyond_cache) look_ahead(queue_.singletons());
      alive = split_by(queue_.pop(), listener);
    }
    queue_.clear();
    return alive;
  }

  // As Graph::look_ahead, for the longer chain from a splitter to the cells that it divides.
  void look_ahead(Span<Cell> coming) const {
    if (coming.size() <= 20) return;
    prefetch(&cells_.order()[coming[20]]), cells_.prefetch_cell(coming[20]);
    prefetch(&graph_.offsets[cells_.at(coming[16])]);
    prefetch(graph_.neighbours(cells_.at(coming[12])).begin());
    for (Vertex w : graph_.neighbours(cells_.at(coming[8]))) prefetch(cells_.places() + w);
    for (Vertex w : graph_.neighbours(cells_.at(coming[4]))) {
      cells_.prefetch_cell(cells_.cell_of(w));
      prefetch(&hits_[cells_.cell_of(w)]), prefetch(&cells_.order()[cells_.position(w)]);
    }
  }

  template <class Listener>
  bool split_by(Cell splitter, Listener& listener) {
    bool alive = true;
    if (cells_.cell_size(splitter) == 1) {
      graph_.each_run(cells_.at(splitter), [&](u32, Span<Vertex> heads) {
        alive = alive && by_singleton(heads, listener);
      });
      return alive;
    }
    // Collected first, because splitting moves the splitter's own vertices.
    runs_.clear();
    for (Span<Vertex> rest = cells_.members(splitter); rest.size() != 0; ++rest.first) {
      graph_.look_ahead(rest, cells_.places());
      graph_.each_run(rest[0], [&](u32 colour, Span<Vertex> heads) {
        runs_.push_back({colour, heads});
      });
    }
    if (graph_.coloured())
      std::sort(runs_.begin(), runs_.end(), [](auto& a, auto& b) { return a.colour < b.colour; });
    for (const Run *first = runs_.data(), *end = first + runs_.size(), *last; alive && first != end;
         first = last) {
      u32 arcs = 0;
      for (last = first; last != end && last->colour == first->colour; ++last)
        arcs += last->heads.size();
      budget_.spend(arcs + 4);
      alive = arcs * 2ull >= cells_.size() ? by_many_arcs({first, last}, listener)
                                           : by_few_arcs({first, last}, listener);
    }
    return alive;
  }

  // Every count is 0 or 1, so moving the heads to the back of their cells sorts them.
  template <class Listener>
  bool by_singleton(Span<Vertex> heads, Listener& listener) {
    budget_.spend(heads.size() + 4);
    u32 leaf = 0, touched = 0;
    for (Vertex w : heads) {
      const Cell cell = cells_.cell_of(w);
      if (cells_.cell_size(cell) == 1) leaf += singleton_weight(cell);
      else hit(w, cell, touched);
    }
    bool alive = listener.partial_leaf(leaf);
    if (alive) sort_touched(touched);
    for (u32 i = 0; i < touched; ++i) {
      const Cell cell = touched_[i], end = cells_.next(cell), start = end - hits_[cell];
      hits_[cell] = 0;
      alive = alive && listener.fragment(start, 1);
      if (alive && start != cell) halve(cell, start);
    }
    return alive;
  }

  template <class Listener>
  bool by_few_arcs(Span<Run> runs, Listener& listener) {
    u32 leaf = 0, touched = 0;
    for (const Run& run : runs) {
      for (Vertex w : run.heads) {
        const Cell cell = cells_.cell_of(w);
        if (cells_.cell_size(cell) == 1) leaf += singleton_weight(cell);
        else if (counts_[w]++ == 0) hit(w, cell, touched);
      }
    }
    bool alive = listener.partial_leaf(leaf);
    if (alive) sort_touched(touched);
    for (u32 i = 0; i < touched; ++i) {
      const Cell cell = touched_[i], end = cells_.next(cell), start = end - hits_[cell];
      hits_[cell] = 0;
      alive = alive && divide(cell, start, listener);
      for (u32 position = start; position < end; ++position) counts_[cells_.at(position)] = 0;
    }
    return alive;
  }

  // With about as many arcs as vertices, it is cheaper to count blindly and then visit every cell.
  template <class Listener>
  bool by_many_arcs(Span<Run> runs, Listener& listener) {
    u32* const counts = counts_.data();
    for (const Run& run : runs)
      for (Vertex w : run.heads) ++counts[w];
    u32 leaf = 0, touched = 0;
    for (Cell cell = 0; cell < cells_.size(); cell = cells_.next(cell)) {
      if (cells_.cell_size(cell) == 1) leaf += counts[cells_.at(cell)] * singleton_weight(cell);
      else touched_[touched++] = cell;
    }
    bool alive = listener.partial_leaf(leaf);
    for (u32 i = 0; alive && i < touched; ++i) alive = divide(touched_[i], touched_[i], listener);
    std::fill(counts_.begin(), counts_.end(), 0);
    return alive;
  }

  void hit(Vertex w, Cell cell, u32& touched) {
    const u32 hits = ++hits_[cell];
    touched_[touched] = cell;
    touched += hits == 1;
    cells_.swap_to(w, cells_.next(cell) - hits);
  }

  void sort_touched(u32 count) {
    if (count > 24 && count * 24ull >= cells_.size()) {  // so many that a scan is quicker
      for (u32 cell = 0, i = 0; i < count; ++cell) touched_[i] = cell, i += hits_[cell] != 0;
      return;
    }
    if (count > 24) return std::sort(touched_.begin(), touched_.begin() + count);
    for (u32 i = 1; i < count; ++i) {
      const Cell cell = touched_[i];
      u32 j = i;
      for (; j > 0 && touched_[j - 1] > cell; --j) touched_[j] = touched_[j - 1];
      touched_[j] = cell;
    }
  }

  // Divides `cell` by count, ascending. The vertices before `start` are known to count 0.
  template <class Listener>
  bool divide(Cell cell, u32 start, Listener& listener) {
    const u32 end = cells_.next(cell);
    u32 least = none, most = 0;
    for (u32 position = start; position < end; ++position) {
      const u32 count = counts_[cells_.at(position)];
      least = std::min(least, count);
      most = std::max(most, count);
    }
    if (least == most) {
      if (most == 0) return true;
      if (!listener.fragment(start, most)) return false;
      if (start != cell) halve(cell, start);
      return true;
    }

    // A counting sort, which tells the listener before it moves anything.
    moving_.assign(cells_.order().begin() + start, cells_.order().begin() + end);
    const Vector<u32>& distinct = tally_.count(moving_, counts_, least, most);
    const u32 pieces = (start != cell) + size_of(distinct);
    if (pieces > 2 && !listener.shattered(pieces)) return false;
    fragments_.assign(start != cell, cell);
    u32 position = start;
    for (u32 count : distinct) {
      if (count != 0 && !listener.fragment(position, count)) return false;
      fragments_.push_back(position);
      position += std::exchange(tally_[count], position);
    }
    for (Vertex v : moving_) cells_.put(v, tally_[counts_[v]]++);
    for (u32 i = size_of(fragments_) - 1; i > 0; --i) cells_.split(cell, fragments_[i]);

    // The first largest fragment tells nothing new, unless the whole cell was still waiting.
    Cell skipped = cell;
    if (!queue_.has(cell))
      for (Cell fragment : fragments_)
        if (cells_.cell_size(fragment) > cells_.cell_size(skipped)) skipped = fragment;
    for (Cell fragment : fragments_)
      if (fragment != skipped) queue_.push(fragment, cells_.cell_size(fragment));
    return true;
  }

  // The commonest division: in two, with the vertices already in place.
  void halve(Cell cell, Cell back) {
    cells_.split(cell, back);
    const bool front = !queue_.has(cell) && cells_.cell_size(cell) < cells_.cell_size(back);
    const Cell splitter = front ? cell : back;
    queue_.push(splitter, cells_.cell_size(splitter));
  }

  const Graph& graph_;
  Partition& cells_;
  Budget& budget_;
  SplitterQueue queue_;
  Vector<u32> counts_;  // by vertex; all 0 between splitters
  Vector<u32> hits_;    // by cell: how many vertices were moved to its back; likewise
  Vector<Cell> touched_, fragments_;
  Vector<Run> runs_;
  Tally tally_;
  Vector<Vertex> moving_;
};

}  // namespace canon
