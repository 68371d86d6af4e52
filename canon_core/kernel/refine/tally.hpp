// The first half of a counting sort: how many vertices have each value.
#pragma once

#include "../types.hpp"

namespace canon {

class Tally {
 public:
  // Returns the values that occur, ascending. All lie between `least` and `most`.
  const Vector<u32>& count(const Vector<Vertex>& vertices, const Vector<u32>& values, u32 least,
                           u32 most) {
    if (slots_.size() <= most) slots_.resize(most + 1);
    distinct_.clear();
    if (most - least <= vertices.size()) {
      std::fill(slots_.begin() + least, slots_.begin() + most + 1, 0);
      for (Vertex v : vertices) ++slots_[values[v]];
      for (u32 value = least; value <= most; ++value)
        if (slots_[value] != 0) distinct_.push_back(value);
    } else {  // in a dense graph a few values can lie far apart
      for (Vertex v : vertices) slots_[values[v]] = 0;
      for (Vertex v : vertices)
        if (slots_[values[v]]++ == 0) distinct_.push_back(values[v]);
      std::sort(distinct_.begin(), distinct_.end());
    }
    return distinct_;
  }

  // For a value that occurs. The caller may overwrite it.
  u32& operator[](u32 value) { return slots_[value]; }

 private:
  Vector<u32> slots_, distinct_;
};

}  // namespace canon
