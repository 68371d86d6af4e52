// Writes a graph as a trace, every tie settled by a given order. docs/schemes.md has the grammar.
#pragma once

#include <array>
#include <charconv>
#include <cstring>

#include "forest.hpp"

namespace canon {

// Characters in a buffer that may be longer than they are.
struct Text {
  Buffer<char> buffer;
  std::size_t size = 0;

  std::string_view view() const { return {buffer.data(), size}; }
};

class Writer {
 public:
  Writer(const Multigraph& input, const Forest& forest) : input_(input), forest_(forest) {
    // No vertex takes more than 16 bytes beside its label, and no edge more than 15.
    const std::size_t syntax = 3 + 16 * forest.order.size() + 15 * input.sources.size();
    buffer_ = Buffer<char>(syntax + total_size(input.vertices) + total_size(input.edges));
    out_ = buffer_.data();
    if (input.directed) *out_++ = '>';
    if (forest.roots.empty()) put("()");
    for (u32 root : forest.roots) {
      if (root != 0) *out_++ = ';';
      write_tree(root);
    }
  }

  Text text() && {
    const std::size_t size = out_ - buffer_.data();
    return {std::move(buffer_), size};
  }

 private:
  struct Numeral {
    char digits[4];
    std::uint8_t size;
  };
  using Numerals = std::array<Numeral, 10000>;

  static const Numerals& numerals() {
    static const Numerals all = [] {
      Numerals made{};
      for (u32 number = 0; number < made.size(); ++number) {
        char* const digits = made[number].digits;
        made[number].size = std::uint8_t(std::to_chars(digits, digits + 4, number).ptr - digits);
      }
      return made;
    }();
    return all;
  }

  static std::size_t total_size(const Labels& labels) {
    if (labels.texts.size() == 1) return labels.ranks.size() * labels.texts[0].size();
    std::size_t size = 0;
    for (u32 label : labels.ranks) size += labels.texts[label].size();
    return size;
  }

  void write_tree(u32 number) {
    const auto& nodes = forest_.nodes;
    for (;;) {
      for (; nodes[number].children != nodes[number].children_end; number = nodes[number].children)
        *out_++ = '(';
      for (;; number = nodes[number].parent) {
        const Forest::Node& node = nodes[number];
        close(number);
        if (node.parent == none) return;
        put_edge(node.code);
        if (number + 1 != nodes[node.parent].children_end) break;
      }
      *out_++ = ',';
      ++number;
    }
  }

  // All of a vertex's text that follows its children.
  void close(u32 number) {
    const Forest::Node& node = forest_.nodes[number];
    const bool leaf = node.children == node.children_end;
    const Span<u32> pointers = forest_.pointers(number);
    char* const start = out_;
    const Code* codes = forest_.codes(number);
    if (codes || !unlabelled_) {
      for (u32 anchor : pointers) out_ = pointer_at(out_, anchor), put_edge(codes ? *codes++ : 0);
    } else {
      char* out = out_;  // in a register, for the many pointers of a dense graph
      for (u32 anchor : pointers) out = pointer_at(out, anchor);
      out_ = out;
    }
    if (leaf && out_ != start) *start = '(';
    if (!leaf || out_ != start) *out_++ = ')';
    const std::string_view label = input_.vertices.texts[node.label];
    if (label.empty()) *out_++ = '.';
    else put(label);
    if (node.anchor != 0) *out_++ = '&', out_ = number_at(out_, node.anchor);
  }

  void put_edge(Code code) {
    const std::string_view label = input_.edges.texts[code / 2];
    if (code % 2) *out_++ = '<';
    if (!label.empty()) *out_++ = ':', put(label);
  }

  // Writes ",*" and the anchor, and returns the end.
  char* pointer_at(char* out, u32 anchor) const {
    *out++ = ',', *out++ = '*';
    return number_at(out, anchor);
  }

  char* number_at(char* out, u32 number) const {
    if (number >= numerals_.size()) return std::to_chars(out, out + 10, number).ptr;
    std::memcpy(out, numerals_[number].digits, 4);
    return out + numerals_[number].size;
  }

  void put(std::string_view text) {
    if (text.size() == 1) *out_++ = text[0];
    else out_ = std::copy(text.begin(), text.end(), out_);
  }

  const Multigraph& input_;
  const Forest& forest_;
  const Numerals& numerals_ = numerals();
  const bool unlabelled_ = input_.edges.texts.size() == 1 && input_.edges.texts[0].empty();
  Buffer<char> buffer_;
  char* out_ = nullptr;
};

}  // namespace canon
