// The compiled reader of each format.
#include "reader.hpp"

namespace canon {

std::unique_ptr<Reader> make_reader(std::string_view, const ReaderOptions&) { return nullptr; }

}  // namespace canon
