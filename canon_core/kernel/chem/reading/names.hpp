// The name that follows a SMILES or heads a molfile.
#pragma once

#include <algorithm>
#include <string_view>

#include "../declined.hpp"

namespace canon::chem {

inline std::string_view trimmed(std::string_view text, std::string_view spaces) {
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

// Python also trims the spaces of other scripts and some control characters, so a name that may
// begin or end with one is declined.
inline std::string_view checked_name(std::string_view text) {
  const std::string_view name = trimmed(text, " \t");
  const auto is_control = [](unsigned char letter) { return letter < ' ' && letter != '\t'; };
  const auto is_ascii = [](unsigned char letter) { return letter < 128; };
  require(std::none_of(name.begin(), name.end(), is_control));
  require(name.empty() || (is_ascii(name.front()) && is_ascii(name.back())));
  return name;
}

}  // namespace canon::chem
