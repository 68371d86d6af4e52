// Compares a refinement's words with a rival's as they come, so that a loser is abandoned early.
#pragma once

#include "invariants.hpp"

namespace canon {

enum class Verdict { worse, tie, better };

// For refinements whose words nobody needs.
struct Silent {
  bool partial_leaf(u32) { return true; }
  bool shattered(u32) { return true; }
  bool fragment(Cell, u32) { return true; }
  Verdict finish(bool) { return Verdict::tie; }
};

// Calls hear(word) for each word, until that returns false.
template <class Hear>
struct EachWord {
  Hear hear;

  bool partial_leaf(u32 sum) { return hear(sum); }
  bool shattered(u32 pieces) { return hear(shatter_word(pieces)); }
  bool fragment(Cell start, u32 count) { return hear(fragment_word(start, count)); }
  Verdict finish(bool discrete) { return hear(discrete), Verdict::tie; }
};

class Recorder {
 public:
  enum class Goal {
    beat,   // once ahead, go on, and overwrite the rival's words; empty words lose to any
    equal,  // any difference counts as worse
  };

  Recorder(Invariants invariants, Words& rival, Goal goal)
      : rival_(rival),
        next_(rival.data()),
        end_(next_ + rival.size()),
        goal_(goal),
        mask_(invariants.fragment_mask()),
        t_(invariants.t),
        pl_(invariants.pl) {}

  // Each returns whether the refinement should go on.
  bool partial_leaf(u32 sum) { return !pl_ || emit(sum); }
  bool shattered(u32 pieces) { return !t_ || emit(shatter_word(pieces)); }
  bool fragment(Cell start, u32 count) {
    return !mask_ || emit(fragment_word(start, count) & mask_);
  }

  // The closing word keeps leaves apart from inner nodes, whichever invariants are off.
  Verdict finish(bool discrete) {
    if (!emit(discrete)) return Verdict::worse;
    return ahead_ ? Verdict::better : next_ == end_ ? Verdict::tie : Verdict::worse;
  }

 private:
  bool emit(Word word) {
    if (next_ != end_ && *next_ == word) return ++next_, true;
    if (!ahead_) {
      if (goal_ == Goal::equal || (next_ != end_ && word < *next_)) return false;
      rival_.resize(next_ - rival_.data());
      next_ = end_ = nullptr;
      ahead_ = true;
    }
    rival_.push_back(word);
    return true;
  }

  Words& rival_;
  const Word *next_, *end_;
  Goal goal_;
  Word mask_;
  bool t_, pl_, ahead_ = false;
};

}  // namespace canon
