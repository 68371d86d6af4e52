// How the compiled path gives up. Python then reads the molecule, and gives its key or its error.
#pragma once

namespace canon::chem {

struct Declined {};

[[noreturn]] inline void decline() { throw Declined{}; }

inline void require(bool understood) {
  if (!understood) decline();
}

}  // namespace canon::chem
