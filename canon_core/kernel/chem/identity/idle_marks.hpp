// The dropping of idle marks, whose inversion changes nothing, as in chem/identity/stereo.py.
#pragma once

#include "frame.hpp"
#include "stability.hpp"

namespace canon::chem {

class IdleMarks {
 public:
  // Dropping one idle mark can make another count, and the input may have dropped either. So the
  // idle marks that are missing are put back, and the choice is made here.
  static void drop(Frame& frame, MarkList& marks) {
    IdleMarks rules{frame};
    if (rules.doubtful(marks).empty()) return;
    rules.drop_all(marks);
    bool added = false;
    while (rules.add_one(marks)) added = true;
    if (added) rules.drop_all(marks);
  }

 private:
  using Unit = MarkList;  // what can be inverted alone: one mark, or all those of a cage
  using Place = Vector<std::pair<int, int>>;

  explicit IdleMarks(Frame& frame) : frame_(frame) {}

  static bool contains(const Unit& unit, const Mark& mark) {
    return std::find(unit.begin(), unit.end(), mark) != unit.end();
  }

  static Place place_of(const Unit& unit) {
    Place place;
    for (const Mark& mark : unit) place.push_back(std::minmax(mark.first, mark.last));
    std::sort(place.begin(), place.end());
    return place;
  }

  void drop_all(MarkList& marks) {
    for (;;) {
      Vector<Unit> units = doubtful(marks);
      if (units.empty()) return;
      const Labelling labelling = frame_.label(marks);
      sort(units, labelling);
      const auto idle = std::find_if(units.begin(), units.end(), [&](const Unit& unit) {
        return is_idle(unit, marks, labelling);
      });
      if (idle == units.end()) return;
      drop_marks(marks, [&](const Mark& mark) { return contains(*idle, mark); });
    }
  }

  bool add_one(MarkList& marks) {
    Vector<Unit> units = unmarked_images(marks);
    if (units.size() > 1) sort(units, frame_.label(marks));
    for (const Unit& unit : units) {
      MarkList more = marks;
      more.insert(more.end(), unit.begin(), unit.end());
      if (is_idle(unit, more, frame_.label(more))) return marks = std::move(more), true;
    }
    return false;
  }

  // The units that may be idle. Inverting another changes how many atoms have its name.
  Vector<Unit> doubtful(const MarkList& marks) {
    Vector<Unit> units;
    for (auto mark = marks.begin(); mark != marks.end(); ++mark) {
      const auto in_cage = [&](const Mark& other) { return other.cage == mark->cage; };
      if (mark->cage == 0) {
        if (frame_.is_tied(*mark)) units.push_back({*mark});
      } else if (std::none_of(marks.begin(), mark, in_cage)) {
        Unit cage;
        std::copy_if(mark, marks.end(), std::back_inserter(cage), in_cage);
        if (std::none_of(cage.begin(), cage.end(), [&](auto& m) { return frame_.is_unique(m); }))
          units.push_back(std::move(cage));
      }
    }
    return units;
  }

  bool is_idle(const Unit& unit, MarkList marks, const Labelling& labelling) {
    for (Mark& mark : marks) mark = mark.inverted(contains(unit, mark));
    return frame_.label(marks).trace.view() == labelling.trace.view();
  }

  // A unit for each place without marks to which a symmetry takes a doubtful unit.
  Vector<Unit> unmarked_images(const MarkList& marks) {
    Vector<Unit> reached = doubtful(marks), unmarked;
    Vector<Place> places;
    for (const Unit& unit : reached) places.push_back(place_of(unit));
    const Place marked = place_of(marks);
    for (u32 i = 0; i < reached.size(); ++i)
      for (const Permutation& moves : frame_.generators()) {
        frame_.budget().spend(moves.size() + places.size());
        Unit unit = image(reached[i], moves);
        Place place = place_of(unit);
        if (std::find(places.begin(), places.end(), place) != places.end()) continue;
        require(places.size() < most_atoms);
        if (std::find_first_of(place.begin(), place.end(), marked.begin(), marked.end()) ==
            place.end())
          unmarked.push_back(unit);
        places.push_back(std::move(place)), reached.push_back(std::move(unit));
      }
    return unmarked;
  }

  // Where a symmetry takes a unit. A new cage gets a negative number, which no other has.
  static Unit image(Unit unit, const Permutation& moves) {
    const auto move = [&](int& v) {
      for (const Move& step : moves)
        if (int(step.from) == v) return void(v = step.to);
    };
    for (Mark& mark : unit) {
      move(mark.first), move(mark.last);
      for (int& v : mark.ligands) move(v);
      if (mark.cage != 0) mark.cage = ~unit[0].first;
    }
    return unit;
  }

  // By the places of their atoms in the canonical order.
  static void sort(Vector<Unit>& units, const Labelling& labelling) {
    const Vector<u32> position = inverse(labelling.order);
    const auto places = [&](const Unit& unit) {
      Vector<u32> found;
      for (const Mark& mark : unit) {
        found.push_back(position[mark.first]);
        if (!mark.is_centre()) found.push_back(position[mark.last]);
      }
      std::sort(found.begin(), found.end());
      return found;
    };
    std::sort(units.begin(), units.end(),
              [&](const Unit& a, const Unit& b) { return places(a) < places(b); });
  }

  Frame& frame_;
};

}  // namespace canon::chem
