// From Python's schemes and limits to the kernel's.
#pragma once

#include <nanobind/stl/string_view.h>

#include "../batch/reader.hpp"
#include "../engine.hpp"

namespace canon::python {

namespace nb = nanobind;

inline Scheme read_scheme(int number) {
  if (number != 1 && number != 2) throw nb::value_error("no such scheme");
  return Scheme(number);
}

// Compiled readers count in 32 bits, and leave anything larger than this to Python.
inline constexpr u64 most_items = 1 << 29;

// A canon_core.Limits.
inline Limits read_limits(nb::handle limits) {
  const auto field = [&](const char* name) {
    u64 value;
    return nb::try_cast(limits.attr(name), value) ? std::min(value, most_items) : most_items;
  };
  return {field("vertices"), field("edges"), field("label_length"), field("record_bytes"),
          field("nesting")};
}

// `scheme` is a canon_core.schemes.Scheme.
inline ReaderOptions read_options(nb::handle scheme, std::string_view level, nb::handle limits) {
  return {int(read_scheme(nb::cast<int>(scheme.attr("number")))), level,
          nb::cast<std::string_view>(scheme.attr("chiral_flag")) == "relative",
          nb::len(nb::object(scheme.attr("salts"))) != 0, read_limits(limits)};
}

}  // namespace canon::python
