// The components of a molecule, and the removal of the listed ones at `parent`.
#pragma once

#include <unordered_map>

#include "view.hpp"
#include "writing/formula.hpp"

namespace canon::chem {

// A scheme's counter-ions and solvents, by the trace under which it looks components up.
class SaltList {
 public:
  // trace_of(drawn) gives that trace. An entry that is not ordinary equals no ordinary component.
  template <class TraceOf>
  SaltList(const std::vector<Counterion>& entries, TraceOf trace_of) {
    require(!entries.empty());
    for (const Counterion& entry : entries)
      if (const auto molecule = Molecule::read(Format::smiles, entry.smiles)) {
        by_trace_.try_emplace(std::string(trace_of(molecule->drawn()).view()), entry);
        has_size_[molecule->drawn().atom_count()] = true;
      }
  }

  template <class TraceOf>
  const Counterion* find(const Table& component, TraceOf trace_of) const {
    // Looking up without isotopes would turn deuterium into counted hydrogens.
    for (const Atom& atom : component.atoms) require(atom.isotope == 0);
    if (!has_size_[component.atom_count()]) return nullptr;
    const auto found = by_trace_.find(std::string(trace_of(component).view()));
    return found == by_trace_.end() ? nullptr : &found->second;
  }

 private:
  std::unordered_map<std::string, Counterion> by_trace_;
  std::bitset<most_atoms + 1> has_size_;
};

struct Component {
  AtomSet atoms;
  Table table;  // without marks
  const Counterion* listed = nullptr;
  int tier = 0;
};

inline bool is_organic(const Component& part) {
  return std::any_of(part.table.atoms.begin(), part.table.atoms.end(),
                     [](const Atom& atom) { return atom.element == Element::C; });
}

inline Vector<Component> components_of(const Table& table) {
  Vector<Component> parts;
  AtomSet seen;
  for (int start = 0; start < table.atom_count(); ++start) {
    if (seen[start]) continue;
    Component& part = parts.emplace_back();
    reach(table, start, part.atoms, [](Link) { return true; });
    part.table = table.subset([&](int v) { return part.atoms[v]; });
    part.table.marks.clear();
    seen |= part.atoms;
  }
  return parts;
}

// Takes out the listed components for which goes(part) holds, and describes them as they are
// drawn. Returns the atoms that stay. Declines where two that stay might be repeats.
template <class Goes>
AtomSet remove_components(const Vector<Component>& parts, const Table& drawn, Form& form,
                          Goes goes) {
  AtomSet kept;
  std::bitset<most_atoms + 1> kept_sizes;
  for (const Component& part : parts) {
    if (part.listed && goes(part)) {
      Removal& removal = form.removed.emplace_back();
      removal.name = part.listed->name;
      removal.formula = hill_formula(drawn.subset([&](int v) { return part.atoms[v]; }));
      for (const Atom& atom : part.table.atoms) removal.atoms.push_back(atom.id);
    } else {
      require(kept_sizes.flip(part.table.atom_count())[part.table.atom_count()]);
      kept |= part.atoms;
    }
  }
  return kept;
}

}  // namespace canon::chem
