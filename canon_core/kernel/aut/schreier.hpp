// Pruning by the Schreier-Sims method, in its random form.
//
// A product of generators may fix the path although none of them does. Random members of the group
// are sifted down the path, and those that join two orbits become generators. Missing one costs
// time and never changes the result.
#pragma once

#include "source.hpp"

namespace canon {

class Schreier : public Source {
 public:
  // If `thrifty`, fruitless sifting at each depth is held to a share of all work.
  explicit Schreier(bool thrifty) : thrifty_(thrifty) {}

  bool implicit() const override { return false; }

  void offer(Cursor& cursor, Span<Vertex> children) override {
    const u32 n = cursor.graph.size(), depth = cursor.depth();
    if (cursor.stabiliser(depth).all_usable()) return;
    if (wasted_.size() <= depth) wasted_.resize(depth + 1);
    Vector<Vertex> unlike;  // one child of each orbit, once a new generator has joined some
    for (u32 idle = 0; idle < patience && children.size() > 1; ++idle) {
      const u64 start = cursor.budget.spent(), estimate = u64{n} * (stride + depth);
      if (thrifty_ && (wasted_[depth] + estimate) * 4 * (depth + 1) > start) return;
      if (links_.empty())
        wanderer_ = {identity(n), identity(n)}, links_.resize(n), seen_ = Marks(n);
      Element element = random_element(cursor);
      if (!sift(cursor, element) || joins_orbits(cursor, element, children)) {
        cursor.generators.add(element.moves());
        unlike.clear();
        cursor.stabiliser(depth).least_of_orbits(cursor.children(), 0, unlike);
        children = {unlike.data(), unlike.data() + unlike.size()};
        idle = 0;
      } else {
        wasted_[depth] += cursor.budget.spent() - start;
      }
    }
  }

 private:
  static constexpr u32 patience = 3, stride = 8;

  struct Element {
    Vector<Vertex> image, source;

    void then(const Permutation& permutation) {
      for (const Move& move : permutation) image[source[move.from]] = move.to;
      Permutation sources = permutation;
      for (Move& move : sources) move.from = source[move.from];
      for (const Move& move : sources) source[move.to] = move.from;
    }

    Permutation moves() const {
      Permutation moves;
      for (Vertex v = 0; v < image.size(); ++v)
        if (image[v] != v) moves.push_back({v, image[v]});
      return moves;
    }
  };

  struct Link {
    Vertex from;
    u32 generator;
  };

  Element random_element(Cursor& cursor) {
    const auto& all = cursor.generators.all();
    for (u32 steps = stride + random_.below(2); steps > 0; --steps)
      wanderer_.then(all[random_.below(size_of(all))]);
    cursor.budget.spend(u64{stride} * cursor.graph.size());
    return wanderer_;
  }

  // Multiplies by generators until the element fixes the path. False if it leaves a known orbit.
  bool sift(Cursor& cursor, Element& element) {
    for (u32 depth = 0; depth < cursor.depth(); ++depth) {
      const Vertex base = cursor.path()[depth];
      if (!connect(cursor.stabiliser(depth), element.image[base], base)) return false;
      Vector<u32> word;
      for (Vertex v = base; v != element.image[base]; v = links_[v].from)
        word.push_back(links_[v].generator);
      for (; !word.empty(); word.pop_back()) {
        element.then(cursor.generators.all()[word.back()]);
        cursor.budget.spend(cursor.generators.all()[word.back()].size());
      }
    }
    return true;
  }

  // Grows a Schreier tree from `start` until it holds `goal`.
  bool connect(Generators& generators, Vertex start, Vertex goal) {
    seen_.clear();
    seen_.set(start);
    Vector<Vertex> queue{start};
    for (u32 i = 0; i < queue.size() && !seen_.has(goal); ++i) {
      generators.each_image(queue[i], [&, v = queue[i]](u32 generator, Vertex image) {
        if (!seen_.insert(image)) return;
        links_[image] = {v, generator};
        queue.push_back(image);
      });
    }
    return seen_.has(goal);
  }

  bool joins_orbits(Cursor& cursor, const Element& element, Span<Vertex> children) {
    Generators& generators = cursor.stabiliser(cursor.depth());
    return std::any_of(children.begin(), children.end(), [&](Vertex v) {
      return element.image[v] != v && !connect(generators, element.image[v], v);
    });
  }

  bool thrifty_;
  Vector<u64> wasted_;  // by depth
  Element wanderer_;
  Vector<Link> links_;
  Marks seen_{0};
  Random random_;
};

}  // namespace canon
