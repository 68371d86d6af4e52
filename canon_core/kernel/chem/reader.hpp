// Molecules in the batch call.
#pragma once

#include "../batch/reader.hpp"
#include "molecule.hpp"

namespace canon::chem {

// It gives keys at `parent` too, but not the details that say what was removed and neutralised.
class MoleculeReader : public Reader {
 public:
  MoleculeReader(Format format, const ReaderOptions& options)
      : format_(format),
        level_(level_named(options.level)),
        rules_{Scheme(options.scheme), options.relative_chiral_flag, options.extra_salts},
        limits_(options.limits) {}

  bool read(std::string_view text, Budget& budget, Reading& out) override {
    if (!level_ || !(molecule_ = Molecule::read(format_, text))) return false;
    const Table& table = molecule_->drawn();
    if (table.atoms.size() > limits_.vertices || table.bonds.size() > limits_.edges) return false;
    // The reader of SMILES files counts the atoms of a long text before hydrogens are folded.
    if (format_ == Format::smiles && text.size() > limits_.vertices) return false;
    if (!(form_ = molecule_->canonize(*level_, rules_, budget))) return false;
    out.trace = form_->trace.view();
    out.name = molecule_->name();
    for (std::string_view warning : form_->warnings)
      out.warnings.append(out.warnings.empty() ? "" : "\n").append(warning);
    return true;
  }

 private:
  Format format_;
  std::optional<Level> level_;
  Rules rules_;
  Limits limits_;
  std::optional<Molecule> molecule_;
  std::optional<Form> form_;
};

}  // namespace canon::chem
