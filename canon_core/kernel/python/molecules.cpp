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

nb::tuple to_tuple(const chem::Warnings& warnings) {
  if (warnings.empty()) return nb::tuple();
  nb::list texts;
  for (const std::string& warning : warnings) texts.append(warning);
  return nb::tuple(texts);
}

nb::object canonize(const Molecule& molecule, nb::handle given, nb::handle scheme, double seconds) {
  const std::optional<chem::Level> level = chem::level_named(read_text(given).value_or(""));
  if (!level) return nb::none();
  const chem::Rules rules = read_rules(scheme);
  const std::optional<chem::Form> form =
      unlocked(seconds, [&](Budget& budget) { return molecule.canonize(*level, rules, budget); });
  if (!form) return nb::none();
  nb::list removed;
  for (const chem::Removal& part : form->removed)
    removed.append(nb::make_tuple(part.name, part.formula, to_list(part.atoms)));
  return nb::make_tuple(form->trace.view(), to_list(form->order), to_tuple(form->warnings), removed,
                        to_list(form->neutralised));
}

void list_faults(nb::handle warnings) {
  for (int fault = 0; fault < int(chem::Fault::count); ++fault)
    if (std::string& known = chem::warning_about(chem::Fault(fault)); known.empty())
      known = nb::cast<std::string>(warnings[fault]);
}

void list_counterions(int scheme, nb::iterable entries) {
  std::vector<chem::Counterion> list;
  for (nb::handle entry : entries)
    list.push_back({nb::cast<std::string>(entry[0]), nb::cast<int>(entry[1]),
                    nb::cast<std::string>(entry[2])});
  if (auto& known = chem::counterions(read_scheme(scheme)); known.empty()) known = std::move(list);
}

std::optional<std::string> smiles(const Molecule& molecule, nb::handle scheme, double seconds) {
  const chem::Rules rules = read_rules(scheme);
  return unlocked(seconds, [&](Budget& budget) { return molecule.smiles(rules, budget); });
}

nb::object warnings(const Molecule& molecule, nb::handle scheme) {
  const auto reading = molecule.reading(read_rules(scheme));
  return reading ? nb::object(to_tuple(reading->second)) : nb::none();
}

nb::object table(const Molecule& molecule, nb::handle scheme) {
  const auto reading = molecule.reading(read_rules(scheme));
  if (!reading) return nb::none();
  const chem::Table& table = reading->first;
  nb::list atoms, bonds, marks;
  for (const chem::Atom& atom : table.atoms)
    atoms.append(nb::make_tuple(atom.id, chem::facts(atom.element).symbol, int(atom.hydrogens),
                                int(atom.charge), atom.isotope));
  for (const chem::Bond& bond : table.bonds)
    bonds.append(nb::make_tuple(bond.source, bond.target, int(bond.order), bond.delocalised));
  for (const chem::Mark& mark : table.marks) {
    const auto [a, b, c, d] = mark.ligands;
    marks.append(nb::make_tuple(mark.first, mark.last, nb::make_tuple(a, b, c, d), mark.cage));
  }
  return nb::make_tuple(atoms, bonds, marks, to_tuple(reading->second));
}

}  // namespace

void bind_molecules(nb::module_& module) {
  nb::class_<Molecule>(module, "Molecule")
      .def_prop_ro("name", &Molecule::name)
      .def_prop_ro("atom_count", [](const Molecule& self) { return self.drawn().atom_count(); })
      .def_prop_ro("bond_count", [](const Molecule& self) { return self.drawn().bond_count(); })
      .def_prop_ro("formula", &Molecule::formula)
      .def("smiles", smiles)
      .def("warnings", warnings)
      .def("table", table)
      .def("canonize", canonize, nb::arg().none(), nb::arg(), nb::arg());
  module.def("list_counterions", list_counterions);
  module.def("list_faults", list_faults);
  module.def("read_molecule", read_molecule);
}

}  // namespace canon::python
