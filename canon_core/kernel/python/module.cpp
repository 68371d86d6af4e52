// The module canon_core._kernel; its contract is in _kernel.pyi.
#include "../budget.hpp"
#include "bindings.hpp"

NB_MODULE(_kernel, module) {
  using namespace canon::python;
  // The command skips the last garbage collection, so objects can be alive at exit by design.
  nanobind::set_leak_warnings(false);
  nanobind::exception<canon::OutOfTime>(module, "OutOfTime");
  bind_search(module);
  bind_batch(module);
  bind_graphs(module);
  bind_key_table(module);
  bind_molecules(module);
}
