// The seam for reductions, which turn one problem into smaller ones and put their answers together.
#pragma once

#include <optional>

#include "../aut/group.hpp"
#include "../graph.hpp"

namespace canon {

struct Problem : ColouredGraph {
  enum class Known {
    nothing,
    equitable,
    core,  // equitable, and its own residual graph, connected and with nothing to peel
  } known;

  // Empty, or a number for each vertex. Those with one number are known to lie in one orbit.
  Vector<u32> orbits = {};
};

// Every solution lists the vertices by ascending colour.
class Reduction {
 public:
  virtual ~Reduction() = default;

  // The next smaller problem, if any. It stays in place until `take` has had its solution.
  virtual const Problem* next() = 0;
  virtual void take(Solution solution) = 0;
  virtual Solution finish() = 0;
};

}  // namespace canon
