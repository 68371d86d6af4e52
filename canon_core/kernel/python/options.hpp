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

// A canon_core.Limits. Counts are capped where the kernel's 32-bit numbers need it.
inline Limits read_limits(nb::handle limits) {
  const auto field = [&](const char* name) {
    constexpr u64 most = 1 << 29;
    u64 value;
    return nb::try_cast(limits.attr(name), value) ? std::min(value, most) : most;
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
