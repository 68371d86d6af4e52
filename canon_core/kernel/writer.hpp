// Writes a graph as a trace, every tie settled by a given order. docs/schemes.md has the grammar.
#pragma once

#include <charconv>
#include <memory>

#include "forest.hpp"

namespace canon {

// Characters in a buffer that may be longer than they are.
struct Text {
  std::unique_ptr<char[]> buffer;
  std::size_t size = 0;

  std::string_view view() const { return {buffer.get(), size}; }
};

class Writer {
 public:
  Writer(const Multigraph& input, const Forest& forest) : input_(input), forest_(forest) {
    // No vertex takes more than 16 bytes beside its label, and no edge more than 15.
    std::size_t size = 3 + 16 * forest.order.size() + 15 * input.sources.size();
    for (u32 label : input.vertices.ranks) size += input.vertices.texts[label].size();
    for (u32 label : input.edges.ranks) size += input.edges.texts[label].size();
    buffer_.reset(out_ = new char[size]);
    if (input.directed) *out_++ = '>';
    if (forest.roots.empty()) put("()");
    for (u32 root : forest.roots) {
      if (root != 0) *out_++ = ';';
      write_tree(root);
    }
  }

  Text text() && {
    const std::size_t size = out_ - buffer_.get();
    return {std::move(buffer_), size};
  }

 private:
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
    char separator = node.children == node.children_end ? '(' : ',';
    for (const Forest::Pointer& pointer : forest_.pointers(number)) {
      *out_++ = std::exchange(separator, ',');
      put_anchor('*', pointer.anchor);
      put_edge(pointer.code);
    }
    if (separator == ',') *out_++ = ')';
    const std::string_view label = input_.vertices.texts[node.label];
    if (label.empty()) *out_++ = '.';
    else put(label);
    if (node.anchor != 0) put_anchor('&', node.anchor);
  }

  void put_edge(Code code) {
    const std::string_view label = input_.edges.texts[code / 2];
    if (code % 2) *out_++ = '<';
    if (!label.empty()) *out_++ = ':', put(label);
  }

  void put_anchor(char sign, u32 anchor) {
    *out_++ = sign;
    out_ = std::to_chars(out_, out_ + 10, anchor).ptr;
  }

  void put(std::string_view text) {
    if (text.size() == 1) *out_++ = text[0];
    else out_ = std::copy(text.begin(), text.end(), out_);
  }

  const Multigraph& input_;
  const Forest& forest_;
  std::unique_ptr<char[]> buffer_;
  char* out_ = nullptr;
};

}  // namespace canon
