// What the batch call asks of a compiled reader: the trace of a text at one level.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "../budget.hpp"

namespace canon {

// The fields of canon_core.Limits that bear on a single record.
struct Limits {
  u64 vertices, edges, label_length, record_bytes, nesting;
};

struct ReaderOptions {
  int scheme;
  std::string_view level;
  bool relative_chiral_flag;
  bool extra_salts;  // whether the caller names further counter-ions
  Limits limits;
};

// What a reader makes of one text. It starts empty, and the views must last until the next call.
struct Reading {
  std::string_view trace;
  std::string_view name;  // in UTF-8; empty if the text gives none
  std::string warnings;   // a line for each, with no line end after the last
};

// One reader serves a whole batch in one thread, so it can reuse its arrays from text to text.
class Reader {
 public:
  virtual ~Reader() = default;

  // False declines the text, and the Python readers take it. They are the definition, so a reader
  // declines all that they would refuse, give details for, or warn about in other words.
  virtual bool read(std::string_view text, Budget& budget, Reading& out) = 0;
};

// A null pointer if no compiled reader serves this format with these options.
std::unique_ptr<Reader> make_reader(std::string_view format, const ReaderOptions& options);

}  // namespace canon
