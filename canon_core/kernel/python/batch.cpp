// The batch call: many texts or graphs in, their keys out, and no Python object in between.
#include <cstring>
#include <ctime>
#include <optional>
#include <string>

#include "../batch/sha256.hpp"
#include "bindings.hpp"
#include "lists.hpp"
#include "options.hpp"
#include "unlocked.hpp"

namespace canon::python {
namespace {

struct Item {
  enum class Outcome { declined, keyed, out_of_time };

  std::optional<std::string_view> text;
  std::unique_ptr<Input> graph;
  Outcome outcome = Outcome::declined;
  Digest digest;
  std::string name, warnings;
};

std::vector<Item> read_items(const nb::tuple& objects) {
  std::vector<Item> items(objects.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    const nb::handle object = objects[i];
    if (PyTuple_Check(object.ptr()))
      items[i].graph = std::make_unique<Input>(nb::borrow<nb::tuple>(object));
    else items[i].text = read_text(object);
  }
  return items;
}

// The processor time of this thread, where the system tells it.
double thread_seconds() {
#ifdef CLOCK_THREAD_CPUTIME_ID
  timespec time;
  if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time) == 0) return time.tv_sec + time.tv_nsec * 1e-9;
#endif
  return Budget::now();
}

void compute(Item& item, Reader* reader, const ReaderOptions& options, double seconds) try {
  Budget budget(seconds, Unlocked::poll);
  if (item.graph) {
    item.digest = sha256(label(*item.graph, Scheme(options.scheme), budget).trace.view());
  } else {
    if (!reader || !item.text || item.text->size() > options.limits.record_bytes) return;
    Reading reading;
    if (!reader->read(*item.text, budget, reading)) return;
    item.digest = sha256(reading.trace);
    item.name = reading.name, item.warnings = std::move(reading.warnings);
  }
  item.outcome = Item::Outcome::keyed;
} catch (const OutOfTime&) {
  item.outcome = Item::Outcome::out_of_time;
}

// The prefix and then the digest: as bytes after bytes, and in hexadecimal after text.
nb::object make_key(nb::handle prefix, std::string_view start, const Digest& digest) {
  const bool packed = PyBytes_Check(prefix.ptr());
  const nb::object key = nb::steal(packed ? PyBytes_FromStringAndSize(nullptr, start.size() + 32)
                                          : PyUnicode_New(start.size() + 64, 127));
  if (!key) throw nb::python_error();
  char* out = packed ? PyBytes_AS_STRING(key.ptr()) : static_cast<char*>(PyUnicode_DATA(key.ptr()));
  out = std::copy(start.begin(), start.end(), out);
  if (packed) std::memcpy(out, digest.data(), digest.size());
  else
    for (std::uint8_t byte : digest)
      *out++ = "0123456789abcdef"[byte >> 4], *out++ = "0123456789abcdef"[byte & 15];
  return key;
}

nb::tuple keys(nb::handle given, std::string_view format, std::string_view level, nb::handle scheme,
               nb::handle limits, nb::handle prefix, double seconds, double turn,
               nb::handle check) {
  const std::optional<std::string_view> start = read_text(prefix);
  if (!start || (PyUnicode_Check(prefix.ptr()) && !PyUnicode_IS_ASCII(prefix.ptr())))
    throw nb::type_error("the prefix must be bytes or ASCII text");
  const nb::tuple objects(given);  // keeps the texts alive, whatever other threads do to the list
  std::vector<Item> items = read_items(objects);
  const ReaderOptions options = read_options(scheme, level, limits);
  std::size_t done = 0;
  {
    const Unlocked unlocked(check);
    const std::unique_ptr<Reader> reader = make_reader(format, options);
    const double worked_before = thread_seconds();
    double polled = Budget::now(), end = polled + turn;
    while (done < items.size()) {
      compute(items[done++], reader.get(), options, seconds);
      const double time = Budget::now();
      // Time spent waiting for a processor does not count, but that clock is slow to read.
      if (time > end && (end = time + turn - (thread_seconds() - worked_before)) <= time) break;
      if (time - polled > Budget::interrupt_seconds) polled = time, Unlocked::poll();
    }
  }
  nb::list found;
  nb::dict names, warnings;
  for (std::size_t i = 0; i < done; ++i) {
    const Item& item = items[i];
    switch (item.outcome) {
      case Item::Outcome::keyed: found.append(make_key(prefix, *start, item.digest)); break;
      case Item::Outcome::declined: found.append(nb::none()); break;
      case Item::Outcome::out_of_time: found.append(false); break;
    }
    if (!item.name.empty()) names[nb::int_(i)] = std::string_view(item.name);
    if (!item.warnings.empty()) warnings[nb::int_(i)] = std::string_view(item.warnings);
  }
  return nb::make_tuple(found, names, warnings);
}

nb::bytes digest(const nb::bytes& text, bool portably) {
  const Digest found = (portably ? portable_sha256 : sha256)({text.c_str(), text.size()});
  return nb::bytes(found.data(), found.size());
}

}  // namespace

void bind_batch(nb::module_& module) {
  const nb::arg any;
  module.def("keys", keys, any, any, any, any, any, any, any, any, nb::arg().none());
  module.def("sha256", digest);
}

}  // namespace canon::python
