// The compiled readers of graph formats, for a caller who wants the graph and not only its key.
#include <charconv>

#include "../formats/parser.hpp"
#include "bindings.hpp"
#include "lists.hpp"
#include "options.hpp"

namespace canon::python {
namespace {

nb::object to_strings(const Labels& labels) {
  Vector<nb::object> texts;
  for (std::string_view text : labels.texts) texts.push_back(nb::str(text.data(), text.size()));
  return make_list(size_of(labels.ranks), [&](u32 i) { return texts[labels.ranks[i]]; });
}

nb::object to_id(std::string_view json) {
  if (json[0] == '"') return nb::str(json.data() + 1, json.size() - 2);
  long long number = 0;
  std::from_chars(json.data(), json.data() + json.size(), number);
  return nb::int_(number);
}

nb::bytes to_bytes(const Vector<Vertex>& vertices) {
  return nb::bytes(vertices.data(), vertices.size() * sizeof(Vertex));
}

nb::object read_graph(nb::handle given, std::string_view format, nb::handle limits) {
  const std::optional<std::string_view> text = read_text(given);
  const std::unique_ptr<formats::Parser> parser = formats::make_parser(format, read_limits(limits));
  formats::ParsedGraph parsed;
  if (!text || text->size() > most_items || !parser || !parser->parse(*text, parsed))
    return nb::none();
  const Multigraph& graph = parsed.graph;
  nb::object ids = nb::none(), multigraph = nb::none();
  if (!parsed.ids.empty())
    ids = make_list(size_of(parsed.ids), [&](u32 v) { return to_id(parsed.ids[v]); });
  if (!formats::has_unannounced_repeats(parsed)) multigraph = nb::bool_(true);
  else if (parsed.multigraph == false) multigraph = nb::bool_(false);
  return nb::make_tuple(graph.directed, to_strings(graph.vertices), to_bytes(graph.sources),
                        to_bytes(graph.targets), to_strings(graph.edges), ids, multigraph);
}

}  // namespace

void bind_graphs(nb::module_& module) { module.def("read_graph", read_graph); }

}  // namespace canon::python
