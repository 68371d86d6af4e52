// The plain part of JSON: the values whose text is, or holds, the one way to write them.
#pragma once

#include <optional>
#include <string_view>

namespace canon::formats {

class JsonTokens {
 public:
  using Text = std::optional<std::string_view>;

  explicit JsonTokens(std::string_view text) : at_(text.data()), end_(at_ + text.size()) {}

  bool at_end() { return peek(), at_ == end_; }

  // The next character that is not white space, or 0 at the end.
  char peek() {
    while (here() == ' ' || here() == '\n' || here() == '\t' || here() == '\r') ++at_;
    return here();
  }

  bool take(char wanted) { return peek() == wanted && (++at_, true); }

  bool take(std::string_view word) {
    peek();
    if (std::string_view(at_, end_ - at_).substr(0, word.size()) != word) return false;
    return at_ += word.size(), true;
  }

  // Calls read() for each item of an array, until it returns false.
  template <class Read>
  bool array(Read read) {
    return sequence('[', ']', read);
  }

  // Calls read(name) for each member of an object, until it returns false.
  template <class Read>
  bool object(Read read) {
    return sequence('{', '}', [&] {
      const Text name = string();
      return name && take(':') && read(unquoted(*name));
    });
  }

  // An integer, or a string with its quotes.
  Text id() { return peek() == '"' ? string() : integer(); }

  // A label as canon_core/labels.py writes it.
  Text label() {
    if (peek() == '"') {
      const Text text = string();
      return text && is_word(unquoted(*text)) ? unquoted(*text) : text;
    }
    if (is_digit(here()) || here() == '-') return number();
    if (take("null")) return "";
    if (take("true")) return "true";
    if (take("false")) return "false";
    return std::nullopt;
  }

  static bool is_digit(char c) { return '0' <= c && c <= '9'; }

 private:
  char here() const { return at_ == end_ ? 0 : *at_; }
  std::string_view since(const char* start) const { return {start, std::size_t(at_ - start)}; }
  static std::string_view unquoted(std::string_view text) {
    return text.substr(1, text.size() - 2);
  }

  template <class Read>
  bool sequence(char open, char close, Read read) {
    if (!take(open)) return false;
    if (take(close)) return true;
    do {
      if (!read()) return false;
    } while (take(','));
    return take(close);
  }

  // Without escapes, and of characters below U+0300, which Unicode's NFC never changes.
  Text string() {
    if (!take('"')) return std::nullopt;
    const char* const start = at_ - 1;
    for (unsigned char c; (c = here()) != '"'; ++at_) {
      if (c < ' ' || c == '\\') return std::nullopt;
      if (c >= 0x80 && (c < 0xC2 || c > 0xCB || (++at_, (here() & 0xC0) != 0x80)))
        return std::nullopt;
    }
    return ++at_, since(start);
  }

  // Of at most 18 characters, and not -0.
  Text integer() {
    const char* const start = at_;
    if (here() == '0') return ++at_, since(start);
    if (here() == '-') ++at_;
    if (!is_digit(here()) || here() == '0') return std::nullopt;
    while (is_digit(here())) ++at_;
    return at_ - start <= 18 ? Text(since(start)) : std::nullopt;
  }

  // A decimal of up to 15 digits is the shortest that reads as its double, and Python writes it
  // without an exponent from 0.0001 on. Zeros at its end go, and a whole number loses its point.
  Text number() {
    const char* const start = at_;
    if (!take("-0") && !integer()) return std::nullopt;
    const std::string_view whole = since(start);
    std::string_view text = whole;
    if (here() == '.') {
      if (++at_, !is_digit(here())) return std::nullopt;
      while (is_digit(here())) ++at_;
      text = since(start);
      if (text.size() > 16) return std::nullopt;
      text = text.substr(0, text.find_last_not_of('0') + 1);
      if (text.back() == '.') text = whole;
    }
    if (text.substr(text[0] == '-', 6) == "0.0000") return std::nullopt;
    return text == "-0" ? "0" : text;
  }

  // Whether a string is written without quotes: `WORD` of canon_core/labels.py.
  static bool is_word(std::string_view text) {
    if (text.empty() || is_digit(text[0]) || text[0] == '.') return false;
    if (text[0] == '-' && text.size() > 1 && is_digit(text[1])) return false;
    for (char c : text) {
      const bool letter = ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z');
      if (!letter && !is_digit(c) && std::string_view("_=#+~@.-").find(c) == text.npos)
        return false;
    }
    return text != "true" && text != "false" && text != "null";
  }

  const char* at_;
  const char* end_;
};

}  // namespace canon::formats
