// The one translation unit in which the rules for molecules are compiled.
#include "molecule.hpp"

#include "reading/molfile.hpp"
#include "reading/names.hpp"
#include "reading/smiles.hpp"
#include "scheme1/levels.hpp"
#include "scheme2/levels.hpp"
#include "writing/smiles.hpp"

namespace canon::chem {
namespace {

// The atoms other than hydrogen and the bonds between them, with no labels.
LabelledGraph topology_of(Table& table) {
  table = table.subset([&](int v) { return table.atoms[v].element != Element::H; });
  LabelledGraph graph;
  for (int v = 0; v < table.atom_count(); ++v) graph.add_vertex({});
  for (const Bond& bond : table.bonds) graph.add_edge(bond.source, bond.target);
  return graph;
}

LabelledGraph with_stereo(View& view, Scheme scheme, Budget& budget) {
  LabelledGraph plain = view.plain_graph();
  if (view.table.marks.empty()) return plain;
  Frame frame(view.table, plain, scheme, budget);
  IdleMarks::drop(frame, view.table.marks);
  return frame.with_marks(view.table.marks);
}

}  // namespace

std::optional<Format> format_named(std::string_view name) {
  if (name == "smiles") return Format::smiles;
  if (name == "sdf") return Format::molfile;
  return std::nullopt;
}

std::optional<Level> level_named(std::string_view name) {
  static constexpr std::string_view names[] = {
      "exact",  "no_stereo",        "tautomer", "tautomer_no_stereo",
      "parent", "parent_no_stereo", "topology"};
  const auto found = std::find(std::begin(names), std::end(names), name);
  if (found == std::end(names)) return std::nullopt;
  return Level(found - names);
}

std::vector<Counterion>& counterions(Scheme scheme) {
  static std::vector<Counterion> lists[2];
  return lists[scheme == Scheme::g2];
}

std::string& warning_about(Fault fault) {
  static std::string warnings[int(Fault::count)];
  return warnings[int(fault)];
}

std::optional<Molecule> Molecule::read(Format format, std::string_view text) try {
  Molecule molecule;
  if (format == Format::smiles) {
    text = trimmed(text, " \t\r\n");
    const auto is_space = [](char letter) { return letter == ' ' || letter == '\t'; };
    const std::size_t length = std::find_if(text.begin(), text.end(), is_space) - text.begin();
    molecule.name_ = checked_name(text.substr(length));
    require(molecule.name_.empty() || molecule.name_[0] != '|');  // a CXSMILES extension
    read_smiles(text.substr(0, length), molecule.drawn_);
  } else {
    molecule.name_ = checked_name(trimmed(text.substr(0, text.find('\n')), "\r"));
    molecule.molfile_ = read_molfile(text, molecule.drawn_);
  }
  fold_hydrogens(molecule.drawn_);
  return molecule;
} catch (Declined) {
  return std::nullopt;
}

// Scheme m2 reads more from some molfiles than the table holds.
void Molecule::require_all_marks(const Rules& rules) const {
  if (rules.scheme == Scheme::g1 || !molfile_) return;
  require(!molfile_->has_unwedged_parity);
  const auto is_centre = [](const Mark& mark) { return mark.is_centre(); };
  require(!rules.relative_chiral_flag || molfile_->chiral_flag ||
          std::none_of(drawn_.marks.begin(), drawn_.marks.end(), is_centre));
  require(!scheme2::DoubleBonds(drawn_).has_hidden());
}

std::string Molecule::formula() const { return hill_formula(drawn_); }

std::optional<std::pair<Table, Warnings>> Molecule::reading(const Rules& rules) const try {
  require_all_marks(rules);
  std::pair<Table, Warnings> found{drawn_, {}};
  if (rules.scheme == Scheme::g1) scheme1::settle(found.first, found.second);
  else scheme2::skeleton_of(drawn_, found.second);  // its table stays as it is drawn
  return found;
} catch (Declined) {
  return std::nullopt;
}

std::optional<std::string> Molecule::smiles(const Rules& rules, Budget& budget) const try {
  // The normal form of scheme m1 is written, which serves m2 too if neither ignores a mark.
  require_all_marks(rules);
  View view{drawn_, {}};
  Warnings warnings;
  scheme1::settle(view.table, warnings);
  if (rules.scheme == Scheme::g2) scheme2::skeleton_of(drawn_, warnings), require(warnings.empty());
  const LabelledGraph graph = with_stereo(view, Scheme::g1, budget);
  const Vector<u32> places = inverse(label(graph.for_search(), Scheme::g1, budget).order);
  std::string text = SmilesWriter::write(view.table, places);
  // Reading it back declines what toolkits disagree on, and shows any mark that slashes imply.
  Table again;
  read_smiles(text, again);
  drop_marks(again.marks, [&](const Mark& mark) { return says_nothing(again, mark); });
  require(again.marks.size() == view.table.marks.size());
  return text;
} catch (Declined) {
  return std::nullopt;
}

std::optional<Form> Molecule::canonize(Level level, const Rules& rules, Budget& budget) const try {
  Form form;
  require_all_marks(rules);
  require(!rules.extra_salts || !is_parent(level) || is_connected(drawn_));
  View view =
      (rules.scheme == Scheme::g1 ? scheme1::view : scheme2::view)(drawn_, level, budget, form);
  const LabelledGraph graph =
      level == Level::topology ? topology_of(view.table) : with_stereo(view, rules.scheme, budget);
  Labelling labelling = label(graph.for_search(), rules.scheme, budget);
  form.trace = std::move(labelling.trace);
  form.order.reserve(view.table.atoms.size());
  for (Vertex v : labelling.order)
    if (v < view.table.atoms.size()) form.order.push_back(view.table.atoms[v].id);
  return form;
} catch (Declined) {
  return std::nullopt;
}

}  // namespace canon::chem
