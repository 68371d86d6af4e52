// The elements of ordinary molecules, and the valences at which every scheme reads them alike.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "declined.hpp"

namespace canon::chem {

// By atomic number. The metals are read only as lone ions.
// clang-format off
enum class Element : std::uint8_t {
  H = 1, B = 5, C = 6, N = 7, O = 8, F = 9, Si = 14, P = 15, S = 16, Cl = 17, As = 33, Se = 34,
  Br = 35, Te = 52, I = 53,
  Li = 3, Na = 11, Mg = 12, Al = 13, K = 19, Ca = 20, Zn = 30, Sr = 38, Ag = 47, Cs = 55, Ba = 56,
};
// clang-format on

// A set of valences, with a bit for each.
using Valences = std::uint8_t;

constexpr Valences valences(std::initializer_list<int> members) {
  Valences set = 0;
  for (int valence : members) set |= 1 << valence;
  return set;
}

struct ElementFacts {
  Element element{};
  std::string_view symbol;
  Valences anion = 0, neutral = 0, cation = 0;  // with a charge of -1, 0 and +1
  int ion_charge = 0;                           // of a metal
};

inline constexpr ElementFacts known_elements[] = {
    {Element::C, "C", valences({3}), valences({4}), valences({3})},
    {Element::H, "H", 0, valences({1}), 0},
    {Element::O, "O", valences({1}), valences({2}), valences({3})},
    {Element::N, "N", valences({2}), valences({3}), valences({4})},
    {Element::S, "S", valences({1}), valences({2, 4, 6}), valences({3, 5})},
    {Element::F, "F", valences({0}), valences({1}), 0},
    {Element::Cl, "Cl", valences({0}), valences({1}), 0},
    {Element::Br, "Br", valences({0}), valences({1}), 0},
    {Element::I, "I", valences({0}), valences({1}), 0},
    {Element::P, "P", 0, valences({3, 5}), valences({4})},
    {Element::B, "B", valences({4}), valences({3}), 0},
    {Element::Si, "Si", 0, valences({4}), 0},
    {Element::Se, "Se", valences({1}), valences({2, 4, 6}), valences({3})},
    {Element::As, "As", 0, valences({3, 5}), valences({4})},
    {Element::Te, "Te", 0, valences({2, 4}), 0},
    {Element::Li, "Li", 0, 0, 0, 1},
    {Element::Na, "Na", 0, 0, 0, 1},
    {Element::K, "K", 0, 0, 0, 1},
    {Element::Cs, "Cs", 0, 0, 0, 1},
    {Element::Ag, "Ag", 0, 0, 0, 1},
    {Element::Mg, "Mg", 0, 0, 0, 2},
    {Element::Ca, "Ca", 0, 0, 0, 2},
    {Element::Sr, "Sr", 0, 0, 0, 2},
    {Element::Ba, "Ba", 0, 0, 0, 2},
    {Element::Zn, "Zn", 0, 0, 0, 2},
    {Element::Al, "Al", 0, 0, 0, 3},
};

inline const ElementFacts& facts(Element element) {
  static constexpr auto by_number = [] {
    std::array<ElementFacts, int(Element::Ba) + 1> all{};
    for (const ElementFacts& known : known_elements) all[int(known.element)] = known;
    return all;
  }();
  return by_number[int(element)];
}

inline Element element_named(std::string_view symbol) {
  for (const ElementFacts& known : known_elements)
    if (known.symbol == symbol) return known.element;
  decline();
}

inline bool is_metal(Element element) { return facts(element).ion_charge != 0; }

inline bool is_chalcogen(Element element) {
  return element == Element::O || element == Element::S || element == Element::Se ||
         element == Element::Te;
}

inline bool is_halogen(Element element) {
  return element == Element::F || element == Element::Cl || element == Element::Br ||
         element == Element::I;
}

inline bool is_pnictogen(Element element) {
  return element == Element::N || element == Element::P || element == Element::As;
}

// Whether a hydrogen moves readily to and from such an atom.
inline bool is_proton_site(Element element) {
  return element == Element::N || is_chalcogen(element);
}

inline constexpr int no_valence = -100;

// The bonds and hydrogens of a neutral atom that takes or gives a proton.
inline int usual_valence(Element element) {
  if (element == Element::C) return 4;
  if (element == Element::N || element == Element::P) return 3;
  return is_chalcogen(element) ? 2 : is_halogen(element) ? 1 : no_valence;
}

// The least valence that is at least `least` and leaves the atom no unpaired electron.
inline int closed_valence(Element element, int charge, int least) {
  const ElementFacts& known = facts(element);
  const Valences allowed = known.ion_charge != 0 ? valences({0}) * (charge == known.ion_charge)
                           : charge == 0         ? known.neutral
                           : charge == 1         ? known.cation
                                                 : known.anion * (charge == -1);
  for (int valence = least; valence < 8; ++valence)
    if (allowed >> valence & 1) return valence;
  decline();
}

}  // namespace canon::chem
