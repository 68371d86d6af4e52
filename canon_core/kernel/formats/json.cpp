// Node-link JSON with plain ids, plain labels and no other attributes. The definition is
// canon_core/formats/graphs/nodelink.py.
#include "json_tokens.hpp"
#include "numbering.hpp"
#include "parser.hpp"

namespace canon::formats {
namespace {

using Token = JsonTokens::Text;

// Keeps a value, unless it is missing or its member has had one before.
template <class Value>
bool set_once(std::optional<Value>& member, const std::optional<Value>& value) {
  return !member && (member = value).has_value();
}

class NodeLink : public Parser {
 public:
  explicit NodeLink(const Limits& limits) : limits_(limits) {}

  bool parse(std::string_view text, ParsedGraph& out) override {
    if (limits_.nesting < 3) return false;
    tokens_ = JsonTokens(text), graph_ = &out.graph;
    ids_.clear(text.size()), node_labels_.clear(), edge_labels_.clear(), listed_.clear();
    graph_->sources.clear(), graph_->targets.clear();
    graph_->vertices.ranks.clear(), graph_->edges.ranks.clear();
    out.multigraph.reset();

    std::optional<bool> directed;
    bool has_nodes = false, has_edges = false, has_attributes = false;
    const bool read = tokens_.object([&](std::string_view name) {
      if (name == "edges" || name == "links")
        return !std::exchange(has_edges, true) && tokens_.array([&] { return read_edge(); });
      if (name == "nodes")
        return !std::exchange(has_nodes, true) && tokens_.array([&] { return read_node(); });
      if (name == "directed") return set_once(directed, read_flag());
      if (name == "multigraph") return set_once(out.multigraph, read_flag());
      // networkx always writes the graph's own attributes, and mostly there are none.
      return name == "graph" && !std::exchange(has_attributes, true) && tokens_.take('{') &&
             tokens_.take('}');
    });
    if (!read || !tokens_.at_end() || !has_edges) return false;

    graph_->directed = directed == true;
    if (!has_nodes) {
      std::swap(out.ids, ids_.texts);
      remove_labels(graph_->vertices, out.ids.size());
    } else if (!number_as_listed(out.ids) || !rank(node_labels_, graph_->vertices)) {
      return false;
    }
    return rank(edge_labels_, graph_->edges);
  }

 private:
  std::optional<bool> read_flag() {
    if (tokens_.take("true")) return true;
    if (tokens_.take("false")) return false;
    return std::nullopt;
  }

  bool read_node() {
    Token id, label;
    const auto read_member = [&](std::string_view name) {
      if (name == "id") return set_once(id, tokens_.id());
      return name == "label" && set_once(label, tokens_.label());
    };
    if (tokens_.peek() != '{') id = tokens_.id();
    else if (!tokens_.object(read_member)) return false;
    if (!id) return false;
    listed_.push_back(ids_.number(*id));
    graph_->vertices.ranks.push_back(node_labels_.number(label.value_or("")));
    return listed_.size() <= limits_.vertices;
  }

  bool read_edge() {
    Token source, target, label, key;
    const auto read_member = [&](std::string_view name) {
      if (name == "source") return set_once(source, tokens_.id());
      if (name == "target") return set_once(target, tokens_.id());
      if (name == "label") return set_once(label, tokens_.label());
      return name == "key" && set_once(key, tokens_.id());  // networkx numbers parallel edges
    };
    if (tokens_.take('[')) {
      if (!(source = tokens_.id()) || !tokens_.take(',') || !(target = tokens_.id())) return false;
      if ((tokens_.take(',') && !(label = tokens_.label())) || !tokens_.take(']')) return false;
    } else if (!tokens_.object(read_member) || !source || !target) {
      return false;
    }
    graph_->sources.push_back(ids_.number(*source));
    graph_->targets.push_back(ids_.number(*target));
    Vector<u32>& labels = graph_->edges.ranks;
    const std::string_view text = label.value_or("");
    const bool as_before = !labels.empty() && edge_labels_.texts[labels.back()] == text;
    labels.push_back(as_before ? u32{labels.back()} : edge_labels_.number(text));
    return labels.size() <= limits_.edges && ids_.texts.size() <= limits_.vertices;
  }

  // The edges may have come first. False if a node is listed twice, or an edge's end not at all.
  bool number_as_listed(Vector<std::string_view>& ids) {
    if (listed_.size() != ids_.texts.size()) return false;
    Vector<Vertex> places(listed_.size(), none);
    ids.clear();
    for (u32 number : listed_) {
      if (std::exchange(places[number], size_of(ids)) != none) return false;
      ids.push_back(ids_.texts[number]);
    }
    if (std::is_sorted(listed_.begin(), listed_.end())) return true;
    for (Vertex& v : graph_->sources) v = places[v];
    for (Vertex& v : graph_->targets) v = places[v];
    return true;
  }

  // `labels.ranks` holds the labels' numbers until now. False if a label may be too long.
  bool rank(const Numbering& numbering, Labels& labels) const {
    const Vector<u32> ranks = dense_ranks(numbering.texts);
    labels.texts.resize(ranks.size());
    for (u32 number = 0; number < ranks.size(); ++number) {
      if (numbering.texts[number].size() > limits_.label_length) return false;
      labels.texts[ranks[number]] = numbering.texts[number];
    }
    for (u32& label : labels.ranks) label = ranks[label];
    return true;
  }

  Limits limits_;
  JsonTokens tokens_{""};
  Multigraph* graph_ = nullptr;
  Numbering ids_, node_labels_, edge_labels_;
  Vector<u32> listed_;  // the number of each listed node's id
};

}  // namespace

std::unique_ptr<Parser> json_parser(const Limits& limits) {
  return std::make_unique<NodeLink>(limits);
}

}  // namespace canon::formats
