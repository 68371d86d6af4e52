// A table from packed keys to numbers, in a third of the memory that a Python dictionary takes.
#include <array>
#include <cstring>
#include <deque>

#include "bindings.hpp"
#include "lists.hpp"

namespace canon::python {
namespace {

class KeyTable {
 public:
  std::size_t size() const { return entries_.size(); }

  long long setdefault(const nb::bytes& key, long long number) {
    if (key.size() != key_bytes) throw nb::value_error("expected a packed key");
    if (2 * size() >= slots_.size()) grow();
    const u32 hash =
        u32(PyObject_Hash(key.ptr()));  // Python seeds it, so no file can aim at a slot
    for (std::size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.entry == none) {
        entries_.push_back({{}, number});
        std::memcpy(entries_.back().key.data(), key.c_str(), key_bytes);
        slot = {hash, u32(size() - 1)};
        return number;
      }
      if (slot.hash != hash) continue;
      const Entry& entry = entries_[slot.entry];
      if (std::memcmp(entry.key.data(), key.c_str(), key_bytes) == 0) return entry.number;
    }
  }

  // The entries from `start` to `end` in the order of their keys. It ends the table's other uses.
  nb::object sorted_items(u32 start, u32 end) {
    if (!slots_.empty()) std::sort(entries_.begin(), entries_.end(), before), slots_ = {};
    end = std::min(end, u32(size())), start = std::min(start, end);
    return make_list(end - start, [&](u32 i) {
      const Entry& entry = entries_[start + i];
      return nb::make_tuple(nb::bytes(entry.key.data(), key_bytes), entry.number);
    });
  }

 private:
  static constexpr std::size_t key_bytes = 33;

  struct Entry {
    std::array<unsigned char, key_bytes> key;
    long long number;
  };
  struct Slot {
    u32 hash = 0, entry = none;
  };

  static bool before(const Entry& a, const Entry& b) { return a.key < b.key; }

  void grow() {
    if (slots_.empty()) throw nb::value_error("the table has been sorted");
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    for (const Slot& slot : old) {
      if (slot.entry == none) continue;
      std::size_t at = slot.hash & (slots_.size() - 1);
      while (slots_[at].entry != none) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }

  std::deque<Entry> entries_;
  std::vector<Slot> slots_ = std::vector<Slot>(1024);
};

}  // namespace

void bind_key_table(nb::module_& module) {
  nb::class_<KeyTable>(module, "KeyTable")
      .def(nb::init<>())
      .def("__len__", &KeyTable::size)
      .def("setdefault", &KeyTable::setdefault)
      .def("sorted_items", &KeyTable::sorted_items);
}

}  // namespace canon::python
