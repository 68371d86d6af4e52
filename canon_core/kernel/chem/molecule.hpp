// The compiled path for ordinary molecules, from text to trace. Any thread may use it.
//
// canon_core/chem is the definition. Whatever is not fully understood here is declined, and so is
// whatever Python would refuse, or warn about in words that this path does not have.
#pragma once

#include <optional>
#include <string>

#include "../engine.hpp"
#include "table.hpp"

namespace canon::chem {

enum class Format { smiles, molfile };

enum class Level {
  exact,
  no_stereo,
  tautomer,
  tautomer_no_stereo,
  parent,
  parent_no_stereo,
  topology
};

inline bool is_parent(Level level) {
  return level == Level::parent || level == Level::parent_no_stereo;
}

std::optional<Format> format_named(std::string_view name);
std::optional<Level> level_named(std::string_view name);

// A scheme with its options.
struct Rules {
  Scheme scheme;
  bool relative_chiral_flag = false, extra_salts = false;
};

// An entry of a scheme's list of counter-ions and solvents.
struct Counterion {
  std::string smiles;
  int tier;
  std::string name;
};

// The scheme's list. It is written in Python, which fills this in once, before any key is made.
std::vector<Counterion>& counterions(Scheme scheme);

// What scheme m1 is known to get wrong. Python fills in the warning about each in the same way.
enum class Fault { moving_charge, other_parent, lost_geometry, missed_tautomer, count };

std::string& warning_about(Fault fault);

// A component that `parent` has removed.
struct Removal {
  std::string_view name;
  std::string formula;
  Vector<u32> atoms;
};

// Atoms are named by their ids here.
struct Form {
  Text trace;
  Vector<u32> order;  // the atoms as the trace numbers them
  Warnings warnings;
  // At `parent`:
  Vector<Removal> removed;
  Vector<u32> neutralised;
};

// What only scheme m2 heeds in a molfile.
struct MolfileTraits {
  bool chiral_flag, has_unwedged_parity;
};

class Molecule {
 public:
  // Nothing if the text is declined. No scheme refuses a text that is read here.
  static std::optional<Molecule> read(Format format, std::string_view text);

  // The atoms and bonds as they are drawn, with plain hydrogens counted on their atoms.
  const Table& drawn() const { return drawn_; }
  const std::string& name() const { return name_; }
  std::string formula() const;

  // The table and the warnings that Python would read under these rules.
  std::optional<std::pair<Table, Warnings>> reading(const Rules& rules) const;

  // A SMILES for people, which reads back to the same key under these rules. Throws OutOfTime.
  std::optional<std::string> smiles(const Rules& rules, Budget& budget) const;

  // Nothing if the molecule is declined at this level. Throws OutOfTime.
  std::optional<Form> canonize(Level level, const Rules& rules, Budget& budget) const;

 private:
  void require_all_marks(const Rules& rules) const;

  Table drawn_;
  std::string name_;
  std::optional<MolfileTraits> molfile_;
};

}  // namespace canon::chem
