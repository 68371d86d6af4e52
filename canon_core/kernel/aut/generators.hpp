// The automorphisms found so far, and the orbits of those among them that fix a path: the paper's
// basic scheme. They are indexed by vertex, so an orbit costs only as much as the moves within it.
#pragma once

#include "../budget.hpp"
#include "group.hpp"

namespace canon {

class Generators {
 public:
  Generators(u32 n, Budget& budget) : budget_(budget), latest_(n, none), seen_(n) {}

  u32 size() const { return size_of(all_); }
  Vector<Permutation>& all() { return all_; }

  void add(const Permutation& permutation) {
    budget_.spend(permutation.size());
    u32 blocks = 0;
    for (const Move& move : permutation) {
      blocks += is_fixed(move.from);
      links_.push_back({size(), move.to, latest_[move.from]});
      latest_[move.from] = size_of(links_) - 1;
    }
    all_.push_back(permutation);
    blocks_.push_back(blocks);
    usable_ += blocks == 0;
  }

  // From now on, use only the generators that fix the first `depth` vertices of `path`. The first
  // `unchanged` of them are known to be as in the last call.
  void fix(const Vector<Vertex>& path, u32 depth, u32 unchanged) {
    fixed_flags_.resize(latest_.size());
    for (; fixed_.size() > std::min(depth, unchanged); fixed_.pop_back()) {
      fixed_flags_[fixed_.back()] = false;
      each_link(fixed_.back(),
                [&](const Link& link) { usable_ += --blocks_[link.generator] == 0; });
    }
    while (fixed_.size() < depth) {
      fixed_.push_back(path[fixed_.size()]);
      fixed_flags_[fixed_.back()] = true;
      each_link(fixed_.back(),
                [&](const Link& link) { usable_ -= blocks_[link.generator]++ == 0; });
    }
  }

  bool all_usable() const { return usable_ == size(); }

  const Vector<Vertex>& orbit(Vertex v) {
    seen_.clear();
    flood(v);
    return orbit_;
  }

  Vertex least_of_orbit(Vertex v) {
    seen_.clear();
    return flood(v);
  }

  // Stops at the first lesser vertex, so that asking it of a whole orbit is not quadratic.
  bool has_lesser_image(Vertex v) {
    seen_.clear();
    return flood(v, v) < v;
  }

  // Calls visit(generator, image) for each usable generator that moves v.
  template <class Visit>
  void each_image(Vertex v, Visit visit) {
    each_link(v, [&](const Link& link) {
      if (usable(link.generator)) visit(link.generator, link.image);
    });
  }

  // Appends, ascending from `floor`, the least vertex of each orbit that meets `vertices`.
  void least_of_orbits(Span<Vertex> vertices, Vertex floor, Vector<Vertex>& out) {
    const u32 first = size_of(out);
    seen_.clear();
    for (Vertex v : vertices) {
      if (seen_.has(v)) continue;
      const Vertex least = usable_ ? flood(v) : v;
      if (least >= floor) out.push_back(least);
    }
    budget_.spend(vertices.size());
    // Vertices that are a good part of the graph are sorted faster by a sweep.
    if ((out.size() - first) * 16 < latest_.size())
      return std::sort(out.begin() + first, out.end());
    seen_.clear();
    for (u32 i = first; i < out.size(); ++i) seen_.set(out[i]);
    for (u32 v = floor, i = first; i < out.size(); ++v) out[i] = v, i += seen_.has(v);
  }

 private:
  struct Link {
    u32 generator;
    Vertex image;
    u32 earlier;
  };

  bool usable(u32 generator) const { return blocks_[generator] == 0; }
  bool is_fixed(Vertex v) const { return !fixed_.empty() && fixed_flags_[v]; }

  template <class Visit>
  void each_link(Vertex v, Visit visit) {
    u32 work = 1;
    for (u32 i = latest_[v]; i != none; i = links_[i].earlier, ++work) visit(links_[i]);
    budget_.spend(work);
  }

  // Collects v's orbit and returns its least vertex, or stops at one that is below `floor`.
  Vertex flood(Vertex v, Vertex floor = 0) {
    seen_.set(v);
    orbit_.assign(1, v);
    for (u32 i = 0; usable_ && i < orbit_.size() && v >= floor; ++i) {
      each_image(orbit_[i], [&](u32, Vertex image) {
        if (seen_.insert(image)) orbit_.push_back(image), v = std::min(v, image);
      });
    }
    return v;
  }

  Budget& budget_;
  Vector<Permutation> all_;
  Vector<Link> links_;  // for each vertex, a list of the generators that move it
  Vector<u32> latest_;  // the head of that list
  Vector<u32> blocks_;  // by generator: how many fixed vertices it moves
  u32 usable_ = 0;
  Vector<Vertex> fixed_, orbit_;
  Vector<char> fixed_flags_;
  Marks seen_;
};

}  // namespace canon
