// One molecule on the compiled path; its contract is in _kernel.pyi.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include "../chem/molecule.hpp"
#include "bindings.hpp"
#include "lists.hpp"
#include "options.hpp"
#include "unlocked.hpp"

namespace canon::python {
namespace {

using chem::Molecule;

chem::Rules read_rules(nb::handle scheme) {
  return {read_scheme(nb::cast<int>(scheme.attr("number"))),
          nb::cast<std::string_view>(scheme.attr("chiral_flag")) == "relative",
          nb::len(nb::object(scheme.attr("salts"))) != 0};
}

std::optional<Molecule> read_molecule(std::string_view format, nb::handle given) {
  const std::optional<std::string_view> text = read_text(given);
  const std::optional<chem::Format> known = chem::format_named(format);
  return text && known ? Molecule::read(*known, *text) : std::nullopt;
}

nb::object canonize(const Molecule& molecule, nb::handle given, nb::handle scheme, double seconds) {
  const std::optional<chem::Level> level = chem::level_named(read_text(given).value_or(""));
  if (!level) return nb::none();
  const chem::Rules rules = read_rules(scheme);
  const std::optional<chem::Form> form =
      unlocked(seconds, [&](Budget& budget) { return molecule.canonize(*level, rules, budget); });
  if (!form) return nb::none();
  return nb::make_tuple(form->trace.view(), to_list(form->order), to_list(form->neutralised));
}

std::optional<std::string> smiles(const Molecule& molecule, double seconds) {
  return unlocked(seconds, [&](Budget& budget) { return molecule.smiles(budget); });
}

bool is_plain(const Molecule& molecule, nb::handle scheme) {
  return molecule.table(read_rules(scheme)).has_value();
}

nb::object table(const Molecule& molecule, nb::handle scheme) {
  const std::optional<chem::Table> table = molecule.table(read_rules(scheme));
  if (!table) return nb::none();
  nb::list atoms, bonds, marks;
  for (const chem::Atom& atom : table->atoms)
    atoms.append(nb::make_tuple(atom.id, chem::facts(atom.element).symbol, int(atom.hydrogens),
                                int(atom.charge), atom.isotope));
  for (const chem::Bond& bond : table->bonds)
    bonds.append(nb::make_tuple(bond.source, bond.target, int(bond.order), bond.delocalised));
  for (const chem::Mark& mark : table->marks) {
    const auto [a, b, c, d] = mark.ligands;
    marks.append(nb::make_tuple(mark.first, mark.last, nb::make_tuple(a, b, c, d), mark.cage));
  }
  return nb::make_tuple(atoms, bonds, marks);
}

}  // namespace

void bind_molecules(nb::module_& module) {
  nb::class_<Molecule>(module, "Molecule")
      .def_prop_ro("name", &Molecule::name)
      .def_prop_ro("atom_count", [](const Molecule& self) { return self.drawn().atom_count(); })
      .def_prop_ro("bond_count", [](const Molecule& self) { return self.drawn().bond_count(); })
      .def_prop_ro("formula", &Molecule::formula)
      .def("smiles", smiles)
      .def("is_plain", is_plain)
      .def("table", table)
      .def("canonize", canonize, nb::arg().none(), nb::arg(), nb::arg());
  module.def("read_molecule", read_molecule);
}

}  // namespace canon::python
