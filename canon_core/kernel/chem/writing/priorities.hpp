// The order in which a SMILES prefers its atoms: chain ends and light atoms first, as toolkits
// write them. It follows Schneider, Sayle and Landrum, J. Chem. Inf. Model. 55 (2015) 2111.
#pragma once

#include "../rings.hpp"

namespace canon::chem {

class Priorities {
 public:
  // `kinds` sorts the bonds. `places` is a canonical order, which settles what symmetry leaves
  // open.
  static Vector<int> of(const Table& table, const Vector<int>& kinds, const Vector<u32>& places) {
    Priorities ranking(table, kinds);
    ranking.refine();
    for (int start = 0; start < table.atom_count(); ++start)
      while (ranking.sizes_[start] > 1) ranking.single_out(start, places);
    return std::move(ranking.cells_);
  }

 private:
  using Key = std::array<u32, 1 + most_neighbours>;

  Priorities(const Table& table, const Vector<int>& kinds)
      : table_(table),
        kinds_(kinds),
        order_(identity(table.atom_count())),
        cells_(order_.size()),
        sizes_(order_.size()),
        keys_(order_.size()),
        waiting_{0} {
    sizes_[0] = table.atom_count();
    for (const Mark& mark : table.marks)
      centres_[mark.first] = centres_[mark.first] | mark.is_centre();
  }

  Key key_of(int v) const {
    const Atom& atom = table_.atoms[v];
    Key key{u32(atom.degree) << 26 | u32(atom.element) << 19 | atom.isotope << 9 |
            atom.hydrogens << 5 | (atom.charge & 15) << 1 | centres_[v]};
    for (int i = 0; i < atom.degree; ++i) {
      u32* place = &key[i + 1];
      *place = kinds_[atom.links[i].bond] << 16 | cells_[atom.links[i].atom];
      for (; place != &key[1] && place[-1] < place[0]; --place) std::swap(place[-1], place[0]);
    }
    return key;
  }

  void refine() {
    while (!waiting_.empty()) {
      const int start = waiting_.back(), end = start + sizes_[start];
      waiting_.pop_back();
      for (int i = start; i < end; ++i) keys_[order_[i]] = key_of(order_[i]);
      std::sort(&order_[start], order_.data() + end,
                [&](u32 a, u32 b) { return keys_[a] < keys_[b]; });
      sizes_[start] = 1;
      for (int i = start + 1, cell = start; i < end; ++i) {
        if (keys_[order_[i]] != keys_[order_[i - 1]]) cell = i;
        ++sizes_[cells_[order_[i]] = cell];
      }
      wake_neighbours(start + sizes_[start], end);
    }
  }

  // The cells beside the atoms at these positions must be looked at again, the last one first.
  void wake_neighbours(int start, int end) {
    const std::size_t old = waiting_.size();
    for (int i = start; i < end; ++i)
      for (Link link : table_.atoms[order_[i]])
        if (const int cell = cells_[link.atom];
            sizes_[cell] > 1 && !std::count(waiting_.begin(), waiting_.end(), cell))
          waiting_.push_back(cell);
    std::sort(waiting_.begin() + old, waiting_.end());
  }

  void single_out(int start, const Vector<u32>& places) {
    const int last = start + --sizes_[start];
    std::swap(order_[last], *std::max_element(&order_[start], &order_[last] + 1,
                                              [&](u32 a, u32 b) { return places[a] < places[b]; }));
    sizes_[cells_[order_[last]] = last] = 1;
    wake_neighbours(last, last + 1);
    refine();
  }

  const Table& table_;
  const Vector<int>& kinds_;
  AtomSet centres_;
  Vector<u32> order_;
  Vector<int> cells_;  // by atom: the position at which its cell starts
  Vector<int> sizes_;  // by that position
  Vector<Key> keys_;
  Vector<int> waiting_;
};

}  // namespace canon::chem
