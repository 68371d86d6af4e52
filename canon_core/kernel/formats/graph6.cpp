// graph6, sparse6 and digraph6. The definition is canon_core/formats/graphs/graph6.py.
#include "parser.hpp"

namespace canon::formats {
namespace {

bool skip(std::string_view& text, std::string_view start) {
  if (text.empty() || text[0] != start[0] || text.substr(0, start.size()) != start) return false;
  text.remove_prefix(start.size());
  return true;
}

// Each character holds six bits, the first of them highest.
class Bits {
 public:
  explicit Bits(std::string_view text) : next_(text.data()), left_(6 * u64{text.size()}) {}

  u64 left() const { return left_; }

  // At most 36 bits, and no more than are left.
  u64 take(u32 count) {
    for (; held_ < count; held_ += 6) word_ = word_ << 6 | u64(*next_++ - '?');
    held_ -= count, left_ -= count;
    return word_ >> held_ & ((u64{1} << count) - 1);
  }

 private:
  const char* next_;
  u64 left_, word_ = 0;
  u32 held_ = 0;
};

class Graph6 : public Parser {
 public:
  explicit Graph6(const Limits& limits) : limits_(limits) {}

  bool parse(std::string_view text, ParsedGraph& out) override {
    if (skip(text, ">>") && !skip(text, "graph6<<") && !skip(text, "sparse6<<") &&
        !skip(text, "digraph6<<"))
      return false;
    const bool sparse = skip(text, ":"), directed = !sparse && skip(text, "&");
    bool foreign = false;
    for (char c : text) foreign |= c < '?' || c > '~';
    const u32 size_bits = skip(text, "~~") ? 36 : skip(text, "~") ? 18 : 6;
    Bits bits(text);
    if (foreign || bits.left() < size_bits) return false;
    const u64 n = bits.take(size_bits);
    if (n > limits_.vertices) return false;

    Multigraph& graph = out.graph;
    graph.directed = directed;
    graph.sources.clear(), graph.targets.clear();
    if (!(sparse ? read_sparse(u32(n), bits, graph) : read_matrix(u32(n), bits, graph)))
      return false;
    remove_labels(graph.vertices, n);
    remove_labels(graph.edges, graph.sources.size());
    out.ids.clear();
    out.multigraph = sparse ? std::nullopt : std::optional(true);  // a matrix cannot repeat
    return true;
  }

 private:
  // The whole matrix row by row if it is directed, and else the upper triangle column by column.
  bool read_matrix(u32 n, Bits& bits, Multigraph& graph) const {
    const u64 needed = graph.directed ? u64{n} * n : u64{n} * (n - (n != 0)) / 2;
    if (bits.left() < needed || bits.left() >= needed + 6) return false;
    Vector<Vertex>& lines = graph.directed ? graph.sources : graph.targets;
    Vector<Vertex>& places = graph.directed ? graph.targets : graph.sources;
    std::size_t m = 0;
    for (Vertex line = 0; line < n; ++line) {
      const u32 length = graph.directed ? n : line;
      if (places.size() < m + length)
        places.resize(2 * m + length + 64), lines.resize(places.size());
      const std::size_t first = m;
      for (u32 place = 0; place < length;) {
        const u32 count = std::min(length - place, 32u);
        const u64 word = bits.take(count);
        if (word == 0) place += count;
        else
          for (u32 bit = count; bit-- > 0;) places[m] = place++, m += word >> bit & 1;
      }
      std::fill(lines.begin() + first, lines.begin() + m, line);
      if (m > limits_.edges) return false;
    }
    lines.resize(m), places.resize(m);
    return bits.take(u32(bits.left())) == 0;
  }

  bool read_sparse(u32 n, Bits& bits, Multigraph& graph) const {
    u32 width = n != 1;
    while (u64{1} << width < n) ++width;
    // Each step either is an edge or moves to a later vertex.
    if (bits.left() / (width + 1) > limits_.edges + n + 6) return false;
    for (Vertex v = 0; bits.left() > width;) {
      v += u32(bits.take(1));
      const Vertex x = Vertex(bits.take(width));
      if (x >= n || v >= n) {
        if (bits.left() >= 12) return false;  // too much to be padding
        break;
      }
      if (x > v) v = x;
      else graph.sources.push_back(x), graph.targets.push_back(v);
    }
    return graph.sources.size() <= limits_.edges;
  }

  Limits limits_;
};

}  // namespace

std::unique_ptr<Parser> graph6_parser(const Limits& limits) {
  return std::make_unique<Graph6>(limits);
}

}  // namespace canon::formats
