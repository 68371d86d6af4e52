// The bonds that every best Lewis structure of a system gives a pi bond.
//
// chem/identity/fixed_bonds.py finds them with a general weighted matching. Here the places for a
// pi bond are taken in turn, and of the partial structures that leave the same choices open only
// the best are kept. Molecules are nearly trees, so there are few of those at any time.
#pragma once

#include "lewis.hpp"

namespace canon::chem::scheme2 {

class FixedBonds {
 public:
  FixedBonds(const Table& table, const Vector<int>& system)
      : table_(table), scoring_(table, system), first_place_(table.atoms.size(), absent) {
    const auto has_places = [&](int v) { return scoring_.place_count(v) != 0; };
    for (int v : system)
      if (first_place_[v] == absent && has_places(v) && any_neighbour(table, v, has_places))
        add_places(v);
    // The first criterion outweighs all others, so few charges are tried first. One more pair of
    // charges loses 3.
    int spare = -2 * scoring_.pi_bonds;
    for (const Place& place : places_) spare += place.worth.charges > 0;
    for (int loss = spare > 0 ? 2 * spare : -spare; !search(loss); loss += 3)
      require(loss < 2 * int(places_.size()));
  }

  // Whether a bond outside small rings is a pi bond in every best structure, with no linear end.
  bool has(int bond) const {
    const int u = table_.bonds[bond].source, v = table_.bonds[bond].target;
    if (!(best_.joined & bit_of(bond))) return false;
    const auto is_flat = [&](int x) { return scoring_.place_count(x) == 1 || scoring_.is_bent(x); };
    return (is_flat(u) || is_flat(v)) &&
           !((best_.linear >> first_place_[u] | best_.linear >> first_place_[v]) & 1);
  }

 private:
  static constexpr int absent = -1;
  static constexpr u32 word_bits = 64;
  static constexpr u32 most_steps = 1 << 18;  // a fraction of what the Python path would cost

  struct Place {
    int atom;
    bool makes_linear;
    Worth worth;
  };

  struct Partial {
    u64 taken = 0;  // the later places that are in a pi bond already
    int bonds = 0;
    int loss = 0;  // by the first criterion
    std::int64_t worth = 0;
    u64 joined = 0;  // the bonds that are pi bonds in all the best such structures
    u64 linear = 0;  // the first places of the atoms that are linear cations in any

    auto score() const { return std::pair(-loss, worth); }
  };

  // Depth first and terminal atoms first, which keeps the places of neighbours close together.
  void add_places(int v) {
    first_place_[v] = int(places_.size());
    for (int i = 0; i < scoring_.place_count(v); ++i)
      places_.push_back({v, i == 1 && scoring_.is_bent(v), scoring_.worth(v, i)});
    require(places_.size() <= word_bits);
    for (bool terminal : {true, false})
      for (Link link : table_.atoms[v]) {
        if (table_.atoms[link.atom].is_terminal() != terminal) continue;
        if (scoring_.place_count(link.atom) == 0) continue;
        if (v < link.atom && bond_ring_size(table_, link.bond) == 0) {
          require(outside_small_rings_.size() < word_bits);
          outside_small_rings_.push_back(link.bond);
        }
        if (first_place_[link.atom] == absent) add_places(link.atom);
      }
  }

  // Only a bond outside small rings can hold E or Z, and so only those have a bit.
  u64 bit_of(int bond) const {
    const auto found = std::find(outside_small_rings_.begin(), outside_small_rings_.end(), bond);
    return found == outside_small_rings_.end() ? 0
                                               : u64{1} << (found - outside_small_rings_.begin());
  }

  // Whether there is a structure that loses no more than so much by the first criterion.
  bool search(int most_loss) {
    Vector<Partial> partials(1), next;
    for (int i = 0; i < int(places_.size()); ++i) {
      const int u = places_[i].atom;
      next.clear();
      for (Partial partial : partials) {
        if (partial.taken >> i & 1) partial.taken ^= u64{1} << i;
        else partial.loss += std::max(places_[i].worth.charges, 0);
        if (partial.loss <= most_loss) keep(partial, next);
      }
      for (const auto [v, bond] : table_.atoms[u]) {
        if (first_place_[v] < i) continue;
        const u64 bit = bit_of(bond);
        const bool in_ring = table_.bonds[bond].in_ring;
        const auto cost = scoring_.cost(u, v, in_ring, !bit) + scoring_.cost(v, u, in_ring, !bit);
        for (int j = first_place_[v]; j < first_place_[v] + scoring_.place_count(v); ++j)
          for (Partial partial : partials) {
            if ((partial.taken >> i | partial.taken >> j) & 1) continue;
            partial.taken |= u64{1} << j, partial.joined |= bit, partial.worth -= cost;
            ++partial.bonds, use(places_[i], partial), use(places_[j], partial);
            if (partial.loss <= most_loss) keep(partial, next);
          }
      }
      partials.swap(next);
    }
    for (const Partial& partial : partials)
      if (partial.bonds == scoring_.pi_bonds) return best_ = partial, true;
    return false;
  }

  void use(const Place& place, Partial& partial) const {
    partial.loss += std::max(-place.worth.charges, 0), partial.worth += place.worth.other;
    partial.linear |= u64{place.makes_linear} << first_place_[place.atom];
  }

  void keep(const Partial& partial, Vector<Partial>& kept) {
    require((steps_ += size_of(kept)) < most_steps);
    for (Partial& rival : kept) {
      if (rival.taken != partial.taken || rival.bonds != partial.bonds) continue;
      if (partial.score() > rival.score()) rival = partial;
      if (partial.score() == rival.score())
        rival.joined &= partial.joined, rival.linear |= partial.linear;
      return;
    }
    kept.push_back(partial);
  }

  const Table& table_;
  const Scoring scoring_;
  Vector<int> first_place_;  // by atom
  Vector<Place> places_;
  Vector<int> outside_small_rings_;
  Partial best_;
  u32 steps_ = 0;
};

}  // namespace canon::chem::scheme2
