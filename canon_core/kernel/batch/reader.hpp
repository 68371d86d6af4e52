// What the batch call asks of a compiled reader: the graph that a text stands for at one level.
#pragma once

#include <memory>
#include <string_view>

#include "../multigraph.hpp"

namespace canon {

// The fields of canon_core.Limits that bear on a single record.
struct Limits {
  u64 vertices, edges, label_length, record_bytes;
};

struct ReaderOptions {
  int scheme;
  std::string_view level;
  bool relative_chiral_flag;
  bool extra_salts;  // whether the caller names further counter-ions
  Limits limits;
};

// One reader serves a whole batch in one thread, so it can reuse its arrays from text to text.
class Reader {
 public:
  virtual ~Reader() = default;

  // The graph whose trace gives the key. It stays valid until the next call.
  //
  // A null pointer declines the text, and the Python readers take it. They are the definition, so
  // a reader must decline all that they would refuse, warn about, or give details for.
  virtual const Multigraph* read(std::string_view text) = 0;

  // What the last text calls its structure, in UTF-8: empty if it has no name.
  virtual std::string_view name() const { return {}; }
};

// A null pointer if no compiled reader serves this format with these options.
std::unique_ptr<Reader> make_reader(std::string_view format, const ReaderOptions& options);

}  // namespace canon
