// Connectivity and rings, as chem/rings.py defines them.
#pragma once

#include <bitset>

#include "table.hpp"

namespace canon::chem {

inline constexpr int small_ring = 7;  // the largest ring that cannot hold a trans double bond

using AtomSet = std::bitset<most_atoms>;

// The atoms that can be reached from `start` through links for which follow(link) holds, breadth
// first. They are added to `seen`, and those already in it are passed over.
template <class Follow>
Vector<int> reach(const Table& table, int start, AtomSet& seen, Follow follow) {
  Vector<int> found;
  found.reserve(table.atoms.size());
  found.push_back(start), seen[start] = true;
  for (u32 i = 0; i < found.size(); ++i)
    for (Link link : table.atoms[found[i]])
      if (!seen[link.atom] && follow(link)) found.push_back(link.atom), seen[link.atom] = true;
  return found;
}

inline bool is_connected(const Table& table) {
  AtomSet seen;
  return reach(table, 0, seen, [](Link) { return true; }).size() == table.atoms.size();
}

// Sets `in_ring` on each bond that lies in a ring of any size.
class RingBonds {
 public:
  static void find(Table& table) {
    RingBonds search(table);
    for (int v = 0; v < table.atom_count(); ++v)
      if (search.depths_[v] == 0) search.visit(v, -1, 1);
  }

 private:
  explicit RingBonds(Table& table) : table_(table), depths_(table.atoms.size()) {}

  // The least depth that the subtree of `v` reaches without the bond by which it was entered.
  int visit(int v, int entry, int depth) {
    int least = depths_[v] = depth;
    for (Link link : table_.atoms[v]) {
      if (link.bond == entry) continue;
      const int known = depths_[link.atom];
      const int reached = known != 0 ? known : visit(link.atom, link.bond, depth + 1);
      table_.bonds[link.bond].in_ring = known != 0 || reached <= depth;
      least = std::min(least, reached);
    }
    return least;
  }

  Table& table_;
  Vector<std::int16_t> depths_;
};

inline int ring_bond_count(const Table& table, int v) {
  int count = 0;
  for (Link link : table.atoms[v]) count += table.bonds[link.bond].in_ring;
  return count;
}

// The size of the smallest ring through a bond, if that is a small ring; else 0.
inline int bond_ring_size(const Table& table, int bond) {
  if (!table.bonds[bond].in_ring) return 0;
  std::int16_t queue[most_atoms];
  AtomSet seen;
  int head = 0, tail = 0;
  seen[queue[tail++] = table.bonds[bond].source] = true;
  for (int size = 2; size <= small_ring; ++size)
    for (const int layer_end = tail; head < layer_end; ++head)
      for (Link link : table.atoms[queue[head]]) {
        if (link.bond == bond || !table.bonds[link.bond].in_ring || seen[link.atom]) continue;
        if (link.atom == table.bonds[bond].target) return size;
        seen[queue[tail++] = link.atom] = true;
      }
  return 0;
}

// The size of the smallest ring through an atom, if that is a small ring; else 0.
inline int atom_ring_size(const Table& table, int v) {
  int least = 0;
  for (Link link : table.atoms[v])
    if (const int size = bond_ring_size(table, link.bond); size != 0)
      least = least == 0 ? size : std::min(least, size);
  return least;
}

// Whether holds(atoms, size) for some ring of at most six atoms that continues `path`.
template <class Predicate>
bool any_small_ring(const Table& table, int* path, int size, Predicate& holds) {
  const Atom& end = table.atoms[path[size - 1]];
  if (size > 1 && end.degree > 4) return false;
  for (Link link : end) {
    if (!table.bonds[link.bond].in_ring) continue;
    if (link.atom == path[0] && size > 2 && holds(path, size)) return true;
    if (size == 6 || std::count(path, path + size, link.atom) != 0) continue;
    path[size] = link.atom;
    if (any_small_ring(table, path, size + 1, holds)) return true;
  }
  return false;
}

// The same for the rings through `v`, which start there.
template <class Predicate>
bool any_small_ring(const Table& table, int v, Predicate holds) {
  int path[6] = {v};
  return any_small_ring(table, path, 1, holds);
}

// A path of at most four bonds from one bridgehead to `head`, by its inner atoms.
struct Bridge {
  int head, length = 0;
  int inner[3] = {};

  bool has(int v) const { return std::count(inner, inner + length, v) != 0; }
  bool meets(const Bridge& other) const {
    return std::any_of(inner, inner + length, [&](int v) { return other.has(v); });
  }
};

// Calls visit(bridges) for each three short disjoint paths from `start` to one other atom.
template <class Visit>
void each_three_bridges(const Table& table, int start, Visit visit) {
  constexpr int most_fused = 4;  // inner atoms, where one of the paths is a single bond
  if (ring_bond_count(table, start) < 3) return;
  Vector<Bridge> paths;
  for (Link link : table.atoms[start])
    if (table.bonds[link.bond].in_ring) paths.push_back({link.atom});
  for (u32 i = 0; i < paths.size(); ++i) {
    Bridge path = paths[i];
    const Atom& end = table.atoms[path.head];
    if (path.length == 3 || end.degree > 4) continue;
    path.inner[path.length++] = path.head;
    for (Link link : end) {
      path.head = link.atom;
      if (table.bonds[link.bond].in_ring && link.atom != start && !path.has(link.atom))
        paths.push_back(path);
    }
  }
  // By their far ends, and the shortest first.
  std::sort(paths.begin(), paths.end(), [](const Bridge& a, const Bridge& b) {
    return a.head != b.head ? a.head < b.head : a.length < b.length;
  });
  for (auto a = paths.begin(); a != paths.end(); ++a)
    for (auto b = a + 1; b != paths.end() && b->head == a->head; ++b)
      for (auto c = b + 1; c != paths.end() && c->head == a->head; ++c)
        if ((a->length != 0 || b->length + c->length <= most_fused) && !a->meets(*b) &&
            !a->meets(*c) && !b->meets(*c))
          visit(std::array<Bridge, 3>{*a, *b, *c});
}

inline bool is_bridgehead(const Table& table, int v) {
  bool found = false;
  each_three_bridges(table, v, [&](const auto&) { found = true; });
  return found;
}

}  // namespace canon::chem
