// The children that a depth-first walk has yet to try: the least of each orbit, ascending.
#pragma once

#include "../aut/source.hpp"
#include "../observer.hpp"

namespace canon {

class Branches {
 public:
  Branches(Cursor& cursor, Sources& sources, Stats& stats)
      : cursor_(cursor), sources_(sources), stats_(stats) {
    cursor.watch(recent);
  }

  // Where the last descent ended. It is the nearest earlier node, and so the likeliest to match.
  SavedNode recent;

  // Opens the cursor's node. A `taken` child is one that the caller tries by itself; the others are
  // then listed only if the walk comes back for them.
  void open(Vertex taken = none) {
    frames_.push_back({cursor_.depth(), size_of(pending_), none, taken});
    if (taken == none) list(frames_.back());
  }

  // Gives up the nodes that are open at `depth` and deeper.
  void close(u32 depth = 0) {
    for (; !frames_.empty() && frames_.back().depth >= depth; frames_.pop_back())
      pending_.resize(frames_.back().first);
  }

  // Moves the cursor up to the deepest node with a child left and returns the child, or else
  // `none`.
  Vertex next() {
    for (; !frames_.empty(); frames_.pop_back()) {
      Frame& frame = frames_.back();
      if (frame.generators == none) list(frame);
      while (pending_.size() > frame.first) {
        const Vertex v = pending_.back();
        cursor_.ascend_to(frame.depth);
        if (frame.generators != cursor_.generators.size() &&
            cursor_.has_lesser_image(frame.depth, v)) {
          filter(frame, v);
          continue;
        }
        pending_.pop_back();
        if (frame.taken == none || cursor_.stabiliser(frame.depth).least_of_orbit(frame.taken) != v)
          return v;
      }
      if (frames_.size() > 1 && cursor_.fork(recent) < frame.depth) {
        cursor_.ascend_to(frame.depth);
        cursor_.record(recent);
      }
    }
    return none;
  }

 private:
  struct Frame {
    u32 depth;
    u32 first;       // where its children start in `pending_`, the next one last
    u32 generators;  // how many were known when the children were listed
    Vertex taken;
  };

  void list(Frame& frame) {
    cursor_.ascend_to(frame.depth);
    ascending(frame, 0);
    for (auto& source : sources_) {
      if (pending_.size() < frame.first + 2) break;
      source->offer(cursor_, {&pending_[frame.first], pending_.data() + pending_.size()});
      const u32 added = cursor_.generators.size() - frame.generators;
      if (source->implicit()) stats_.implicit_automorphisms += added;
      if (added != 0) ascending(frame, 0);
    }
    std::reverse(pending_.begin() + frame.first, pending_.end());
  }

  void filter(Frame& frame, Vertex floor) {
    ascending(frame, floor);
    std::reverse(pending_.begin() + frame.first, pending_.end());
  }

  void ascending(Frame& frame, Vertex floor) {
    pending_.resize(frame.first);
    cursor_.stabiliser(frame.depth).least_of_orbits(cursor_.children(), floor, pending_);
    frame.generators = cursor_.generators.size();
  }

  Cursor& cursor_;
  Sources& sources_;
  Stats& stats_;
  Vector<Frame> frames_;
  Vector<Vertex> pending_;
};

}  // namespace canon
