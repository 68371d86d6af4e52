// The grammar of SMILES: the atoms and bonds as they are written.
#pragma once

#include <bitset>

#include "../table.hpp"

namespace canon::chem {

struct WrittenAtom {
  bool aromatic = false, in_brackets = false;
  bool follows = false;  // whether it is bonded to an atom that is written before it
  std::int8_t tag = 0;   // 1 for @ and 2 for @@
  std::int8_t ring_digits = 0;
};

struct WrittenBond {
  bool aromatic = false;
  std::int8_t slope = 0;  // 1 if it rises from its source, as / does, and -1 if it falls
};

// Each atom has its neighbours in the written order, and an aromatic bond is single so far.
struct WrittenSmiles {
  Table& table;
  Vector<WrittenAtom> atoms;
  Vector<WrittenBond> bonds;
  bool has_aromatic_atoms = false, has_tags = false, has_slopes = false;
};

class SmilesParser {
 public:
  static void parse(std::string_view text, WrittenSmiles& out) { SmilesParser(text, out).run(); }

 private:
  struct OpenRing {
    std::int16_t atom;
    std::int8_t place;  // among the atom's links
    char symbol;
  };

  SmilesParser(std::string_view text, WrittenSmiles& out)
      : at_(text.data()), end_(at_ + text.size()), out_(out), table_(out.table) {
    const std::size_t room = std::min<std::size_t>(text.size(), most_atoms);
    table_.atoms.reserve(room), table_.bonds.reserve(room);
    out.atoms.reserve(room), out.bonds.reserve(room);
  }

  char peek() const { return at_ == end_ ? '\0' : *at_; }
  bool take(char wanted) { return peek() == wanted && (++at_, true); }
  bool at_digit() const { return peek() >= '0' && peek() <= '9'; }

  // Each turn reads an atom with its bond and ring digits, and the brackets or dot after it.
  void run() {
    int previous = -1;
    char symbol = 0;
    for (;;) {
      const int v = read_atom();
      if (previous >= 0) {
        out_.atoms[v].follows = true;
        describe(table_.add_bond(previous, v, 1), symbol);
      }
      previous = v;
      for (;;) {
        symbol = read_bond_symbol();
        if (at_digit() || peek() == '%') {
          // Toolkits differ on where a digit after a branch stands among a centre's neighbours.
          require(previous == v || out_.atoms[previous].tag == 0);
          read_ring_bond(previous, symbol);
        } else if (symbol == 0 && take(')')) {
          require(!branches_.empty());
          previous = branches_.back();
          branches_.pop_back();
        } else {
          break;
        }
      }
      if (symbol != 0) continue;
      if (take('(')) {
        branches_.push_back(previous);
        symbol = read_bond_symbol();
      } else if (at_ == end_ || peek() == '.') {
        require(branches_.empty() && is_open_.none());
        if (!take('.')) return;
        previous = -1;
      }
    }
  }

  char read_bond_symbol() {
    switch (peek()) {
      case '-':
      case '=':
      case '#':
      case ':':
      case '/':
      case '\\': return *at_++;
      default: return 0;
    }
  }

  // Gives the newest bond the meaning of its symbol, read from its source to its target.
  void describe(int number, char symbol) {
    Bond& bond = table_.bonds[number];
    WrittenBond& written = out_.bonds.emplace_back();
    if (symbol == '=' || symbol == '#') bond.order = symbol == '=' ? 2 : 3;
    else if (symbol != '-')
      written.aromatic = out_.atoms[bond.source].aromatic && out_.atoms[bond.target].aromatic;
    require(symbol != ':' || written.aromatic);
    written.slope = (symbol == '/') - (symbol == '\\');
    out_.has_slopes |= written.slope != 0;
  }

  void read_ring_bond(int v, char symbol) {
    const int number = take('%') ? read_number(2, 10) : *at_++ - '0';
    OpenRing& ring = rings_[number];
    ++out_.atoms[v].ring_digits;
    if (is_open_.flip(number)[number]) {
      ring = {std::int16_t(v), table_.atoms[v].degree, symbol};
      table_.add_link(v);
      return;
    }
    require(ring.atom != v && table_.bond_between(ring.atom, v) < 0);
    const char reversed = symbol == '/' ? '\\' : symbol == '\\' ? '/' : symbol;
    require(ring.symbol == 0 || reversed == 0 || ring.symbol == reversed);
    Link& opened = table_.atoms[ring.atom].links[ring.place];
    describe(table_.join(ring.atom, opened, v, table_.add_link(v), 1),
             ring.symbol != 0 ? ring.symbol : reversed);
  }

  // A number of at most so many digits, with no leading zero.
  int read_number(int most_digits, int least) {
    require(at_digit() && peek() != '0');
    int number = 0;
    for (int i = 0; i < most_digits && at_digit(); ++i) number = 10 * number + *at_++ - '0';
    require(number >= least);
    return number;
  }

  int read_atom() {
    require(at_ != end_);
    switch (*at_++) {
      case 'C': return add_atom(take('l') ? Element::Cl : Element::C, false);
      case 'B': return add_atom(take('r') ? Element::Br : Element::B, false);
      case 'N': return add_atom(Element::N, false);
      case 'O': return add_atom(Element::O, false);
      case 'S': return add_atom(Element::S, false);
      case 'P': return add_atom(Element::P, false);
      case 'F': return add_atom(Element::F, false);
      case 'I': return add_atom(Element::I, false);
      case 'c': return add_atom(Element::C, true);
      case 'n': return add_atom(Element::N, true);
      case 'o': return add_atom(Element::O, true);
      case 's': return add_atom(Element::S, true);
      case 'p': return add_atom(Element::P, true);
      case '[': return read_bracket_atom();
      default: decline();
    }
  }

  int add_atom(Element element, bool aromatic) {
    out_.atoms.emplace_back().aromatic = aromatic;
    out_.has_aromatic_atoms |= aromatic;
    return table_.add_atom(element);
  }

  int read_bracket_atom() {
    const int isotope = at_digit() ? read_number(3, 1) : 0;
    const auto at_lower_case = [&] { return peek() >= 'a' && peek() <= 'z'; };
    const bool aromatic = at_lower_case();
    require(at_ != end_);
    char symbol[2] = {char(aromatic ? *at_++ - 'a' + 'A' : *at_++)};
    if (at_lower_case()) symbol[1] = *at_++;
    const int v = add_atom(element_named({symbol, symbol[1] ? 2u : 1u}), aromatic);
    Atom& atom = table_.atoms[v];
    WrittenAtom& written = out_.atoms[v];
    require(!aromatic || atom.element == Element::C || is_proton_site(atom.element) ||
            atom.element == Element::P);
    written.in_brackets = true;
    atom.isotope = isotope;
    if (take('@')) written.tag = 1 + take('@'), out_.has_tags = true;
    if (take('H')) atom.hydrogens = at_digit() ? *at_++ - '0' : 1;
    if (take('+')) atom.charge = at_digit() ? read_number(1, 1) : 1 + take('+');
    else if (take('-')) atom.charge = at_digit() ? -read_number(1, 1) : -1;
    if (take(':')) read_number(4, 1);  // an atom map, which is no part of a key
    require(take(']'));
    return v;
  }

  const char *at_, *const end_;
  WrittenSmiles& out_;
  Table& table_;
  Vector<int> branches_;
  std::bitset<100> is_open_;
  OpenRing rings_[100];
};

}  // namespace canon::chem
