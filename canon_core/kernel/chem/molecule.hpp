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

std::optional<Format> format_named(std::string_view name);
std::optional<Level> level_named(std::string_view name);

// A scheme with its options.
struct Rules {
  Scheme scheme;
  bool relative_chiral_flag = false, extra_salts = false;
};

struct Form {
  Text trace;
  Vector<u32> order;        // the ids of the atoms, as the trace numbers them
  Vector<u32> neutralised;  // at `parent`: the ids of the atoms that gave or took a proton
};

class Molecule {
 public:
  // Nothing if the text is declined. No scheme refuses a text that is read here.
  static std::optional<Molecule> read(Format format, std::string_view text);

  // The atoms and bonds as they are drawn, with plain hydrogens counted on their atoms.
  const Table& drawn() const { return drawn_; }
  const std::string& name() const { return name_; }
  std::string formula() const;

  // The table that Python would read under these rules, if it would do so without a warning.
  std::optional<Table> table(const Rules& rules) const;

  // A SMILES for people, which reads back to the same keys. Throws OutOfTime.
  std::optional<std::string> smiles(Budget& budget) const;

  // Nothing if the molecule is declined at this level. Throws OutOfTime.
  std::optional<Form> canonize(Level level, const Rules& rules, Budget& budget) const;

 private:
  Table drawn_;
  std::string name_;
  bool flagged_as_relative_ = false;  // a molfile whose chiral flag is 0
};

}  // namespace canon::chem
