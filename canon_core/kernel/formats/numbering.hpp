// Numbers distinct texts from 0, in the order in which they first come.
#pragma once

#include <random>
#include <string_view>

#include "../types.hpp"

namespace canon::formats {

class Numbering {
 public:
  Vector<std::string_view> texts;  // by number

  // Texts that are whole numbers below `bound` will be looked up directly, which is quicker.
  void clear(std::size_t bound = 0) {
    texts.clear(), by_value_.clear(), slots_.assign(16, none);
    bound_ = bound, hashed_ = 0;
  }

  u32 number(std::string_view text) {
    u32& slot = slot_of(text);
    if (slot == none) slot = size_of(texts), texts.push_back(text);
    return slot;
  }

 private:
  u32& slot_of(std::string_view text) {
    if (const u64 value = value_of(text); value < bound_) {
      if (value >= by_value_.size()) by_value_.resize(value + value / 2 + 16, none);
      return by_value_[value];
    }
    if (2 * hashed_ >= slots_.size()) grow();
    u32& slot = find(text);
    hashed_ += slot == none;
    return slot;
  }

  // Beyond any bound, unless the text is a short whole number without leading zeros.
  static u64 value_of(std::string_view text) {
    if (text.empty() || text.size() > 9 || (text[0] == '0' && text.size() > 1)) return UINT64_MAX;
    u64 value = 0;
    for (char c : text) {
      if (c < '0' || c > '9') return UINT64_MAX;
      value = 10 * value + (c - '0');
    }
    return value;
  }

  u32& find(std::string_view text) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash(text) & mask;
    while (slots_[at] != none && texts[slots_[at]] != text) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    const Vector<u32> old = std::exchange(slots_, Vector<u32>(2 * slots_.size(), none));
    for (u32 number : old)
      if (number != none) find(texts[number]) = number;
  }

  // The seed is random so that no file can be made to fill one slot. No number depends on it.
  static u64 hash(std::string_view text) {
    static const u64 seed = u64{std::random_device{}()} << 32 | std::random_device{}();
    u64 state = seed ^ text.size(), word = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
      word = word << 8 | static_cast<unsigned char>(text[i]);
      if (i % 8 == 7) state = scramble(state ^ word);
    }
    return scramble(state + word);
  }

  Vector<u32> by_value_, slots_;
  std::size_t bound_ = 0, hashed_ = 0;
};

}  // namespace canon::formats
