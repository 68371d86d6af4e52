// The compiled reader of each format.
#include "../chem/reader.hpp"
#include "../formats/parser.hpp"
#include "reader.hpp"

namespace canon {

std::unique_ptr<Reader> make_reader(std::string_view format, const ReaderOptions& options) {
  if (const std::optional<chem::Format> known = chem::format_named(format))
    return std::make_unique<chem::MoleculeReader>(*known, options);
  return formats::make_graph_reader(format, options);
}

}  // namespace canon
