// Small cages, whose bridgeheads make one choice between them, as in chem/identity/cages.py.
#pragma once

#include "../rings.hpp"

namespace canon::chem {

inline const Mark* centre_at(const MarkList& marks, int v) {
  for (const Mark& mark : marks)
    if (mark.is_centre() && mark.first == v) return &mark;
  return nullptr;
}

inline bool differ(const Mark& a, const Mark& b) { return is_odd(a.ligands) != is_odd(b.ligands); }

inline bool is_pyramidal(const Table& table, const Mark& mark) {
  const Element element = table.atoms[mark.first].element;
  return !mark.has(lone_pair) || (table.has_only_single_bonds(mark.first) &&
                                  (is_pnictogen(element) || is_chalcogen(element)));
}

inline Mark seen_from_outside(const Mark& mark, int a, int b, int c) {
  const int outside = *std::find_if(mark.ligands.begin(), mark.ligands.end(),
                                    [&](int v) { return v != a && v != b && v != c; });
  return {mark.first, mark.last, {outside, a, b, c}};
}

// `first` and the marks that it forces on other bridgeheads; empty if there are none. A graph that
// no shape in space fits is declined.
inline MarkList cage_of(const Table& table, const Mark& first) {
  if (ring_bond_count(table, first.first) < 3 || !is_pyramidal(table, first)) return {};
  MarkList cage{first};
  AtomSet finished;
  for (u32 i = 0; i < cage.size(); ++i) {
    const Mark mark = cage[i];
    const int u = mark.first;
    finished[u] = true;
    each_three_bridges(table, u, [&](const std::array<Bridge, 3>& paths) {
      const int v = paths[0].head;
      if (finished[v] || !may_be_centre(table.atoms[v])) return;
      const Mark far = centre(table, v);
      if (!is_pyramidal(table, far)) return;
      const auto after = [&](int p) { return paths[p].length ? paths[p].inner[0] : v; };
      const auto before = [&](int p) {
        return paths[p].length ? paths[p].inner[paths[p].length - 1] : u;
      };
      // Seen from outside, the bridges run one way round at one end and the other way at the other.
      const Mark here = seen_from_outside(mark, after(0), after(1), after(2));
      const Mark forced =
          seen_from_outside(far, before(0), before(1), before(2)).inverted(!differ(here, mark));
      if (const Mark* known = centre_at(cage, v)) require(!differ(*known, forced));
      else cage.push_back(forced);
    });
  }
  return cage.size() > 1 ? cage : MarkList{};
}

// Completes each marked cage. Declines one that is marked inside out.
inline void complete_cages(Table& table) {
  const auto is_amine = [&](const Mark& mark) {
    const Element element = table.atoms[mark.first].element;
    return mark.has(lone_pair) && (element == Element::N || element == Element::O);
  };
  MarkList added;
  AtomSet seen;
  for (const Mark& start : table.marks) {
    if (!start.is_centre() || seen[start.first]) continue;
    const MarkList cage = cage_of(table, start);
    // Toolkits disagree on a nitrogen's mark and mostly omit it, so other atoms speak for it.
    const bool only_amines = std::all_of(cage.begin(), cage.end(), is_amine);
    const auto is_firm = [&](const Mark& mark) { return only_amines || !is_amine(mark); };
    const bool firm_is_marked = std::any_of(cage.begin(), cage.end(), [&](const Mark& mark) {
      return is_firm(mark) && centre_at(table.marks, mark.first);
    });
    bool turned = false, unturned = false;
    for (const Mark& mark : cage) {
      require(!seen[mark.first]);
      seen[mark.first] = true;
      const Mark* const given = centre_at(table.marks, mark.first);
      if (given && (is_firm(mark) || !firm_is_marked))
        (differ(*given, mark) ? turned : unturned) = true;
    }
    require(!(turned && unturned));
    for (const Mark& mark : cage)
      if (is_firm(mark))
        added.emplace_back(mark.inverted(turned)).cage = table.atoms[start.first].id + 1;
  }
  if (added.empty()) return;
  for (const Mark& mark : table.marks)
    if (!mark.is_centre() || !seen[mark.first]) added.push_back(mark);
  table.marks = std::move(added);
}

}  // namespace canon::chem
