// The simplest reduction: the same graph again, with finer colours that every automorphism keeps.
#pragma once

#include "reduction.hpp"

namespace canon {

class Recolouring : public Reduction {
 public:
  explicit Recolouring(Problem finer) : finer_(std::move(finer)) {}

  const Problem* next() override { return solution_.order.empty() ? &finer_ : nullptr; }
  void take(Solution solution) override { solution_ = std::move(solution); }
  Solution finish() override { return std::move(solution_); }

 private:
  Problem finer_;
  Solution solution_;
};

}  // namespace canon
