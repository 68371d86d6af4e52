// SHA-256, as FIPS 180-4 defines it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace canon {

using Digest = std::array<std::uint8_t, 32>;

// Uses the processor's SHA instructions where it has them.
Digest sha256(std::string_view text);

// The same digest in plain C++. It is declared here so that tests reach it on any processor.
Digest portable_sha256(std::string_view text);

}  // namespace canon
