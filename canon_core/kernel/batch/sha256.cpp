#include "sha256.hpp"

#include <cstring>

#if defined(__x86_64__) && defined(__GNUC__)
#define CANON_SHA_INSTRUCTIONS
#include <cpuid.h>
#include <immintrin.h>
#endif

namespace canon {
namespace {

using Word = std::uint32_t;
using Byte = std::uint8_t;
using State = std::array<Word, 8>;
using Compress = void (*)(State&, const Byte* blocks, std::size_t count);

constexpr std::size_t block_size = 64;

// The fractional parts of the square roots, and of the cube roots, of the first primes.
constexpr State initial_state = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
alignas(16) constexpr Word round_constants[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

Word rotated(Word x, int bits) { return x >> bits | x << (32 - bits); }

void compress_portably(State& state, const Byte* block, std::size_t count) {
  for (; count != 0; --count, block += block_size) {
    Word w[64];
    for (int t = 0; t < 16; ++t) {
      const Byte* const at = block + 4 * t;
      w[t] = Word{at[0]} << 24 | Word{at[1]} << 16 | Word{at[2]} << 8 | at[3];
    }
    for (int t = 16; t < 64; ++t) {
      const Word x = w[t - 15], y = w[t - 2];
      w[t] = w[t - 16] + (rotated(x, 7) ^ rotated(x, 18) ^ x >> 3) + w[t - 7] +
             (rotated(y, 17) ^ rotated(y, 19) ^ y >> 10);
    }
    auto [a, b, c, d, e, f, g, h] = state;
    for (int t = 0; t < 64; ++t) {
      const Word first = h + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)) +
                         ((e & f) ^ (~e & g)) + round_constants[t] + w[t];
      const Word second =
          (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      h = g, g = f, f = e, e = d + first, d = c, c = b, b = a, a = first + second;
    }
    const State added = {a, b, c, d, e, f, g, h};
    for (int i = 0; i < 8; ++i) state[i] += added[i];
  }
}

#ifdef CANON_SHA_INSTRUCTIONS

// The instructions keep the state in two registers, and take four words of the message at a time.
__attribute__((target("sha,sse4.1"))) void compress_in_hardware(State& state, const Byte* block,
                                                                std::size_t count) {
  const __m128i big_endian = _mm_set_epi8(12, 13, 14, 15, 8, 9, 10, 11, 4, 5, 6, 7, 0, 1, 2, 3);
  __m128i abef = _mm_set_epi32(state[0], state[1], state[4], state[5]);
  __m128i cdgh = _mm_set_epi32(state[2], state[3], state[6], state[7]);
  for (; count != 0; --count, block += block_size) {
    const __m128i abef_before = abef, cdgh_before = cdgh;
    __m128i recent[4];
#pragma GCC unroll 16
    for (int t = 0; t < 16; ++t) {
      __m128i& words = recent[t % 4];
      if (t < 4) {
        words = _mm_loadu_si128(reinterpret_cast<const __m128i*>(block) + t);
        words = _mm_shuffle_epi8(words, big_endian);
      } else {
        const __m128i last = recent[(t + 3) % 4];
        words = _mm_sha256msg1_epu32(words, recent[(t + 1) % 4]);
        words = _mm_add_epi32(words, _mm_alignr_epi8(last, recent[(t + 2) % 4], 4));
        words = _mm_sha256msg2_epu32(words, last);
      }
      const __m128i constants =
          _mm_load_si128(reinterpret_cast<const __m128i*>(round_constants) + t);
      const __m128i sums = _mm_add_epi32(words, constants);
      cdgh = _mm_sha256rnds2_epu32(cdgh, abef, sums);
      abef = _mm_sha256rnds2_epu32(abef, cdgh, _mm_unpackhi_epi64(sums, sums));
    }
    abef = _mm_add_epi32(abef, abef_before);
    cdgh = _mm_add_epi32(cdgh, cdgh_before);
  }
  Word feba[4], hgdc[4];
  std::memcpy(feba, &abef, sizeof feba);
  std::memcpy(hgdc, &cdgh, sizeof hgdc);
  state = {feba[3], feba[2], hgdc[3], hgdc[2], feba[1], feba[0], hgdc[1], hgdc[0]};
}

Compress fastest_compress() {
  unsigned a, b, c, d;
  const bool has_sse4 = __get_cpuid(1, &a, &b, &c, &d) && (c & bit_SSE4_1);
  const bool has_sha = __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_SHA);
  return has_sse4 && has_sha ? compress_in_hardware : compress_portably;
}

#else

Compress fastest_compress() { return compress_portably; }

#endif

Digest digest_with(Compress compress, std::string_view text) {
  State state = initial_state;
  const auto* const bytes = reinterpret_cast<const Byte*>(text.data());
  const std::size_t whole = text.size() / block_size, rest = text.size() % block_size;
  compress(state, bytes, whole);

  // The text ends with a one bit, zeros, and its length in bits.
  Byte last[2 * block_size] = {};
  if (rest != 0) std::memcpy(last, bytes + whole * block_size, rest);
  last[rest] = 0x80;
  const std::size_t blocks = rest + 9 <= block_size ? 1 : 2;
  const std::uint64_t bits = std::uint64_t{text.size()} * 8;
  for (int i = 0; i < 8; ++i) last[blocks * block_size - 1 - i] = Byte(bits >> 8 * i);
  compress(state, last, blocks);

  Digest digest;
  for (int i = 0; i < 32; ++i) digest[i] = Byte(state[i / 4] >> (24 - 8 * (i % 4)));
  return digest;
}

}  // namespace

Digest sha256(std::string_view text) {
  static const Compress compress = fastest_compress();
  return digest_with(compress, text);
}

Digest portable_sha256(std::string_view text) { return digest_with(compress_portably, text); }

}  // namespace canon
