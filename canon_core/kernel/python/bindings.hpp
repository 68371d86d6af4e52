// The parts of the module. Each is a translation unit of its own, so that they compile apart.
#pragma once

#include <nanobind/nanobind.h>

namespace canon::python {

void bind_search(nanobind::module_& module);
void bind_batch(nanobind::module_& module);
void bind_graphs(nanobind::module_& module);
void bind_key_table(nanobind::module_& module);
void bind_molecules(nanobind::module_& module);

}  // namespace canon::python
