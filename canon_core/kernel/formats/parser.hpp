// The compiled readers of graph formats. Each gives the graph that the Python reader of its format
// gives, vertex for vertex and edge for edge, or declines the text.
#pragma once

#include <optional>

#include "../batch/reader.hpp"
#include "../multigraph.hpp"

namespace canon::formats {

// The views point into the text, and the arrays are used again for the next one.
struct ParsedGraph {
  Multigraph graph;
  Vector<std::string_view> ids;    // as JSON; empty if they are the vertices' own numbers
  std::optional<bool> multigraph;  // what the text says of parallel edges
};

class Parser {
 public:
  virtual ~Parser() = default;
  virtual bool parse(std::string_view text, ParsedGraph& out) = 0;
};

std::unique_ptr<Parser> graph6_parser(const Limits& limits);
std::unique_ptr<Parser> json_parser(const Limits& limits);

// A null pointer for any other format than "graph6" and "json".
std::unique_ptr<Parser> make_parser(std::string_view format, const Limits& limits);

// A null pointer also for a level other than "exact" and "topology".
std::unique_ptr<Reader> make_graph_reader(std::string_view format, const ReaderOptions& options);

// Whether there are parallel edges that the text has not announced.
bool has_unannounced_repeats(const ParsedGraph& parsed);

inline void remove_labels(Labels& labels, std::size_t count) {
  labels.texts.assign(count != 0, "");
  labels.ranks.assign(count, 0);
}

}  // namespace canon::formats
