// From a parser of graphs to a reader for the batch call.
#include "../engine.hpp"
#include "parser.hpp"

namespace canon::formats {
namespace {

class GraphReader : public Reader {
 public:
  GraphReader(std::unique_ptr<Parser> parser, const ReaderOptions& options)
      : parser_(std::move(parser)),
        scheme_(Scheme(options.scheme)),
        topology_(options.level == "topology") {}

  bool read(std::string_view text, Budget& budget, Reading& out) override {
    if (!parser_->parse(text, parsed_) || may_warn()) return false;
    Multigraph& graph = parsed_.graph;
    if (topology_) {
      remove_labels(graph.vertices, graph.vertices.ranks.size());
      remove_labels(graph.edges, graph.edges.ranks.size());
    }
    trace_ = label(graph, scheme_, budget).trace;
    out.trace = trace_.view();
    return true;
  }

 private:
  // Python warns of repeated edges, and of labels that are all distinct and look like names.
  bool may_warn() const {
    const Labels& labels = parsed_.graph.vertices;
    return (labels.ranks.size() > 2 && labels.texts.size() == labels.ranks.size()) ||
           has_unannounced_repeats(parsed_);
  }

  std::unique_ptr<Parser> parser_;
  Scheme scheme_;
  bool topology_;
  ParsedGraph parsed_;
  Text trace_;
};

}  // namespace

std::unique_ptr<Parser> make_parser(std::string_view format, const Limits& limits) {
  if (format == "graph6") return graph6_parser(limits);
  if (format == "json") return json_parser(limits);
  return nullptr;
}

std::unique_ptr<Reader> make_graph_reader(std::string_view format, const ReaderOptions& options) {
  std::unique_ptr<Parser> parser = make_parser(format, options.limits);
  if (!parser || (options.level != "exact" && options.level != "topology")) return nullptr;
  return std::make_unique<GraphReader>(std::move(parser), options);
}

bool has_unannounced_repeats(const ParsedGraph& parsed) {
  if (parsed.multigraph == true) return false;
  const Multigraph& graph = parsed.graph;
  const u32 n = size_of(graph.vertices.ranks), m = size_of(graph.sources);
  const auto tail = [&](u32 e) {
    return graph.directed ? graph.sources[e] : std::min(graph.sources[e], graph.targets[e]);
  };
  // The heads are sorted by their tails, so that a repeat is a head met twice in one row.
  Vector<u32> starts(n + 1), heads(m), seen_from(n, none);
  for (u32 e = 0; e < m; ++e) ++starts[tail(e)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (u32 e = 0; e < m; ++e)
    heads[--starts[tail(e)]] = graph.sources[e] + graph.targets[e] - tail(e);
  for (Vertex v = 0; v < n; ++v)
    for (u32 at = starts[v]; at < starts[v + 1]; ++at)
      if (std::exchange(seen_from[heads[at]], v) == v) return true;
  return false;
}

}  // namespace canon::formats
