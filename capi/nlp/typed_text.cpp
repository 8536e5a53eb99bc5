#include "nlp/typed_text.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>

namespace cordon::nlp {
namespace {

std::string_view without_byte_order_mark(std::string_view text) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  return text.starts_with(kMark) ? text.substr(kMark.size()) : text;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::optional<std::string> read_file(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) return std::nullopt;
  std::string bytes;
  std::array<char, BUFSIZ> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get()))
    bytes.append(block.data(), count);
  if (std::ferror(file.get()) != 0) return std::nullopt;
  return bytes;
}

std::vector<std::string_view> filled_lines(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text = without_byte_order_mark(text);
  std::vector<std::string_view> lines;
  for (std::size_t at = 0; (at = text.find_first_not_of(kBlanks, at)) != std::string_view::npos;) {
    const auto* const end =
        std::find_if(text.begin() + at, text.end(), [](char c) { return c == '\n' || c == '\r'; });
    const std::string_view line(text.begin() + at, end);
    lines.push_back(line.substr(0, line.find_last_not_of(kBlanks) + 1));
    at += line.size();
  }
  return lines;
}

std::vector<std::string> split_words(std::string_view text, bool has_comments) {
  constexpr std::string_view kSeparators = " \t\r\n=";
  const std::string_view word_ends = has_comments ? " \t\r\n=#" : kSeparators;
  text = without_byte_order_mark(text);
  std::vector<std::string> words;
  for (std::size_t at = 0; (at = text.find_first_not_of(kSeparators, at)) != std::string_view::npos;) {
    if (has_comments && text[at] == '#') break;
    const bool is_quoted = text[at] == '"' || text[at] == '\'';
    const std::size_t first = is_quoted ? at + 1 : at;
    at = std::min(text.size(), is_quoted ? text.find(text[at], first) : text.find_first_of(word_ends, first));
    words.emplace_back(text.substr(first, at - first));
    if (is_quoted) ++at;
  }
  return words;
}

}  // namespace cordon::nlp
