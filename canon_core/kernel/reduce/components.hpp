// Component recursion: the residual graph, less its hanging trees, is solved piece by piece.
//
// Pieces that share one cell share all their cells. Such a family is sorted by the pieces' sizes
// and rows, and fills its cells one piece after another.
#pragma once

#include "hanging_trees.hpp"
#include "reduction.hpp"

namespace canon {

class Components : public Reduction {
 public:
  Components(const Problem& whole, const Partition& cells, bool with_group, Budget& budget)
      : order_(cells.order()),
        orbits_(whole.orbits),
        residual_(whole.graph, cells, budget),
        trees_(residual_),
        with_group_(with_group),
        local_(residual_.graph.size(), none),
        positions_(residual_.graph.size(), none),
        filled_(residual_.starts) {
    slots_.reserve(residual_.graph.size());
    for (Vertex v : residual_.original) slots_.push_back(cells.position(v));
  }

  const Problem* next() override {
    for (; cell_ < residual_.cell_count(); ++cell_) {
      const u32 first = residual_.starts[cell_], end = residual_.starts[cell_ + 1];
      if (trees_.peeled(first) || positions_[first] != none) continue;
      for (seed_ = std::max(seed_, first); seed_ < end; ++seed_) {
        if (local_[seed_] != none) continue;
        collect(seed_);
        if (members_.size() - piece_start_ > 1) return pose(end - first);
        pieces_.push_back({piece_start_, 1, 0, 0});
      }
      place_family();
    }
    return nullptr;
  }

  void take(Solution solution) override {
    Vertex* const members = &members_[piece_start_];
    const u32 size = size_of(solution.order);
    Piece piece{piece_start_, size, rows_.size(), rows_.size()};
    if (problem_.known != Problem::Known::core) {
      const Vector<u32> position = inverse(solution.order);
      for (Vertex v : solution.order)
        problem_.graph.append_row(
            v, [&](Vertex w) { return position[w]; }, rows_);
      piece.rows_end = rows_.size();
    }
    pieces_.push_back(piece);
    group_.absorb(std::move(solution.group), [&](Vertex v) { return members[v]; });
    for (Vertex& v : solution.order) v = members[v];
    std::copy(solution.order.begin(), solution.order.end(), members);
  }

  Solution finish() override {
    trees_.place(positions_);
    for (Vertex v = 0; v < positions_.size(); ++v)
      order_[slots_[positions_[v]]] = residual_.original[v];
    Solution solution{std::move(order_), {}};
    if (with_group_) trees_.complete(group_, positions_);
    solution.group.absorb(std::move(group_), [&](Vertex v) { return residual_.original[v]; });
    return solution;
  }

 private:
  struct Piece {
    u32 start, size;  // in `members_`, where it stands in its canonical order
    std::size_t rows_start, rows_end;
  };

  void collect(Vertex seed) {
    piece_start_ = size_of(members_);
    local_[seed] = 0;
    members_.push_back(seed);
    for (u32 i = piece_start_; i < members_.size(); ++i) {
      residual_.graph.look_ahead({&members_[i], members_.data() + members_.size()}, local_.data());
      for (Vertex w : residual_.graph.neighbours(members_[i])) {
        if (local_[w] != none || trees_.peeled(w)) continue;
        local_[w] = size_of(members_) - piece_start_;
        members_.push_back(w);
      }
    }
  }

  const Problem* pose(u32 cell_size) {
    const Span<Vertex> members{&members_[piece_start_], members_.data() + members_.size()};
    problem_.graph = residual_.graph.induced(members, local_);
    problem_.colours.clear();
    // The pieces of a family rank their cells alike, so the first does it for all.
    if (pieces_.empty()) rank_cells(members);
    for (Vertex v : members) problem_.colours.push_back(ranks_[residual_.cell_of[v]]);
    const bool alone =
        std::count(problem_.colours.begin(), problem_.colours.end(), 0u) == cell_size;
    problem_.known = alone ? Problem::Known::core : Problem::Known::equitable;
    problem_.orbits.clear();
    if (!orbits_.empty())
      for (Vertex v : members) problem_.orbits.push_back(orbits_[residual_.original[v]]);
    return &problem_;
  }

  void rank_cells(Span<Vertex> members) {
    ranks_.resize(residual_.cell_count(), none);
    Vector<u32> cells;
    for (Vertex v : members)
      if (std::exchange(ranks_[residual_.cell_of[v]], 0) == none)
        cells.push_back(residual_.cell_of[v]);
    std::sort(cells.begin(), cells.end());
    for (u32 rank = 0; rank < cells.size(); ++rank) ranks_[cells[rank]] = rank;
  }

  void place_family() {
    const auto before = [&](const Piece& a, const Piece& b) {
      if (a.size != b.size) return a.size < b.size;
      return std::lexicographical_compare(rows_.begin() + a.rows_start, rows_.begin() + a.rows_end,
                                          rows_.begin() + b.rows_start, rows_.begin() + b.rows_end);
    };
    if (!std::is_sorted(pieces_.begin(), pieces_.end(), before))
      std::sort(pieces_.begin(), pieces_.end(), before);
    for (const Piece& piece : pieces_)
      for (u32 i = piece.start; i < piece.start + piece.size; ++i)
        positions_[members_[i]] = filled_[residual_.cell_of[members_[i]]]++;
    for (auto first = pieces_.begin(), last = first; with_group_ && first != pieces_.end();
         first = last) {
      last = std::upper_bound(first, pieces_.end(), *first, before);
      group_.add_symmetric(u32(last - first), first->size,
                           [&](u32 piece, u32 i) { return members_[first[piece].start + i]; });
    }
    pieces_.clear(), members_.clear(), rows_.clear();
  }

  Vector<Vertex> order_;
  const Vector<u32>& orbits_;
  Residual residual_;
  HangingTrees trees_;
  bool with_group_;
  Vector<u32> slots_;              // where each position of the residual graph lies in `order_`
  Vector<u32> local_, positions_;  // by vertex: within its piece, and within the residual graph
  Vector<u32> filled_, ranks_;     // by cell
  Group group_;

  // The family at hand.
  u32 cell_ = 0, piece_start_ = 0;
  Vertex seed_ = 0;
  Vector<Piece> pieces_;
  Vector<Vertex> members_;
  Vector<u64> rows_;
  Problem problem_;
};

}  // namespace canon
