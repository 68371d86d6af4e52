// The lines of a V2000 molfile. Only the plain ones, with every field in its columns, are read.
#pragma once

#include "../rings.hpp"
#include "vectors.hpp"

namespace canon::chem {

enum class Style : std::int8_t { plain, up, down, either };

struct Drawing {
  Table& table;
  Vector<Point> points;
  Vector<Style> styles;  // by bond
  AtomSet has_valence;   // the atoms whose hydrogens the file settles
  AtomSet has_parity;
  bool says_3d = false, chiral_flag = false;
};

class MolfileParser {
 public:
  static void parse(std::string_view text, Drawing& out) { MolfileParser(text, out).run(); }

 private:
  MolfileParser(std::string_view text, Drawing& out) : rest_(text), out_(out), table_(out.table) {}

  void run() {
    next_line();
    next_line();
    require(std::all_of(line_.begin(), line_.end(), [](char c) { return c >= ' ' && c <= '~'; }));
    out_.says_3d = field(20, 2) == "3D" || field(20, 2) == "3d";
    next_line();
    next_line();
    require(field(33, 7) == " V2000" && is_zero(6, 6) && number(12) <= 1 && is_zero(15, 15));
    const int atoms = number(0), bonds = number(3);
    out_.chiral_flag = number(12) == 1;
    number(30);
    require(atoms != 0);
    table_.atoms.reserve(atoms), out_.points.reserve(atoms);
    table_.bonds.reserve(bonds), out_.styles.reserve(bonds);
    valences_.reserve(atoms);
    for (int i = 0; i < atoms; ++i) read_atom();
    for (int i = 0; i < bonds; ++i) read_bond();
    read_properties();
    require(has_mass_difference_.none());
    for (int v = 0; v < atoms; ++v) apply_valence(v);
  }

  void next_line() {
    require(!rest_.empty());
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    if (!line_.empty() && line_.back() == '\r') line_.remove_suffix(1);
  }

  std::string_view field(std::size_t start, std::size_t width) const {
    return line_.substr(std::min(start, line_.size()), width);
  }

  bool is_zero(std::size_t start, std::size_t width) const {
    bool zero = true;
    for (char letter : field(start, width)) zero &= (letter | ('0' ^ ' ')) == '0';
    return zero;
  }

  // Digits at the right of their columns. A field that is blank or left off is 0.
  int number(std::size_t start, std::size_t width = 3) const {
    const std::string_view text = field(start, width);
    require(text.empty() || text.size() == width);
    int value = 0;
    bool begun = false;
    for (char letter : text) {
      if (letter == ' ' && !begun) continue;
      require(letter >= '0' && letter <= '9');
      value = 10 * value + letter - '0', begun = true;
    }
    return value;
  }

  // A number such as `   -1.2500`.
  double coordinate(std::size_t start) const {
    const char* at = line_.data() + start;
    const char *const point = at + 5, *const end = at + 10;
    while (at < point && *at == ' ') ++at;
    const bool negative = *at == '-';
    at += negative;
    require(at < point && *point == '.');
    int value = 0;
    for (; at != end; ++at) {
      if (at == point) continue;
      require(*at >= '0' && *at <= '9');
      value = 10 * value + *at - '0';
    }
    return (negative ? -value : value) / 1e4;
  }

  void read_atom() {
    next_line();
    require(line_.size() >= 34 && line_.size() <= 69 && line_[30] == ' ' && line_[33] == ' ');
    out_.points.push_back({coordinate(0), coordinate(10), coordinate(20)});
    const std::string_view symbol = field(31, line_[32] == ' ' ? 1 : 2);
    const int isotope = symbol == "D" ? 2 : symbol == "T" ? 3 : 0;
    Atom& atom = table_.atoms[table_.add_atom(isotope ? Element::H : element_named(symbol))];
    atom.isotope = isotope;
    if (is_zero(34, 35)) return valences_.push_back(0);
    const int charge = number(36), parity = number(39);
    has_mass_difference_[atom.id] = !is_zero(34, 2);
    if (!is_zero(34, 2)) number(35, 1), require(line_[34] == ' ' || line_[34] == '-');
    require(charge <= 7 && charge != 4 && parity <= 3);
    atom.charge = charge == 0 ? 0 : 4 - charge;
    out_.has_parity[atom.id] = parity == 1 || parity == 2;
    valences_.push_back(number(48));
    number(60);  // an atom map, which is no part of a key
    require(is_zero(42, 6) && is_zero(51, 9) && is_zero(63, 6));
  }

  int atom_at(std::size_t start, std::size_t width = 3) const {
    const int v = number(start, width) - 1;
    require(v >= 0 && v < table_.atom_count());
    return v;
  }

  void read_bond() {
    next_line();
    const int u = atom_at(0), v = atom_at(3), order = number(6), style = number(9);
    require(u != v && table_.bond_between(u, v) < 0 && order >= 1 && order <= 3);
    require(line_.size() <= 21 && is_zero(12, 9));
    table_.add_bond(u, v, order);
    if (style == 0) out_.styles.push_back(Style::plain);
    else if (order == 1 && style == 1) out_.styles.push_back(Style::up);
    else if (order == 1 && style == 6) out_.styles.push_back(Style::down);
    else if (order == 1 ? style == 4 : order == 2 && style == 3)
      out_.styles.push_back(Style::either);
    else decline();
  }

  void read_properties() {
    bool has_charge_line = false;
    for (next_line(); line_ != "M  END"; next_line()) {
      const bool is_charge = field(0, 6) == "M  CHG";
      require(is_charge || field(0, 6) == "M  ISO");
      const std::size_t count = number(6);
      require(count >= 1 && count <= 8 && line_.size() == 9 + 8 * count);
      // The first such line replaces all the charges of the atom block.
      if (is_charge && !std::exchange(has_charge_line, true))
        for (Atom& atom : table_.atoms) atom.charge = 0;
      for (std::size_t start = 9; start < line_.size(); start += 8) {
        Atom& atom = table_.atoms[atom_at(start, 4)];
        const int value = field(start + 4, 4) == "  -1" ? -1 : number(start + 4, 4);
        require(is_charge ? value <= 3 : value >= 1 && value <= 999);
        if (is_charge) atom.charge = value;
        else atom.isotope = value, has_mass_difference_[atom.id] = false;
      }
    }
  }

  void apply_valence(int v) {
    constexpr int no_bonds = 15;
    if (valences_[v] == 0) return;
    const int missing = (valences_[v] == no_bonds ? 0 : valences_[v]) - table_.valence(v);
    require(missing >= 0 && missing <= most_neighbours);
    table_.atoms[v].hydrogens = missing;
    out_.has_valence[v] = true;
  }

  std::string_view rest_, line_;
  Drawing& out_;
  Table& table_;
  AtomSet has_mass_difference_;  // and no "M  ISO" entry, which would override it
  Vector<int> valences_;         // by atom, as the file states them
};

}  // namespace canon::chem
