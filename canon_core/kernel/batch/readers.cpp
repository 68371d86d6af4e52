// The compiled reader of each format.
#include "../formats/parser.hpp"
#include "reader.hpp"

namespace canon {

std::unique_ptr<Reader> make_reader(std::string_view format, const ReaderOptions& options) {
  return formats::make_graph_reader(format, options);
}

}  // namespace canon
