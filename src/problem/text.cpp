#include "problem/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

namespace cordon {
namespace {

constexpr std::size_t kLongestQuotation = 80;

template <class... Format>
void append_number(String& out, auto number, Format... format) {
  std::array<char, 40> digits{};
  out.append(digits.data(),
             std::to_chars(digits.data(), digits.data() + digits.size(), number, format...).ptr);
}

char folded(char letter) {
  if (letter == '-') return '_';
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  List<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (folded(letter) == folded(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

void append_count(String& out, std::int64_t count) { append_number(out, count); }

void append(String& out, double number) { append_number(out, number); }

void append(String& out, Rounded number) {
  append_number(out, number.value, std::chars_format::general, number.digits);
}

String quoted(std::string_view words) {
  if (words.size() <= kLongestQuotation) return text("\"", words, "\"");
  std::size_t end = kLongestQuotation;
  while (end > 0 && (static_cast<unsigned char>(words[end]) & 0xC0U) == 0x80U)
    --end;  // inside a UTF-8 sequence
  return text("\"", words.substr(0, end), "...\"");
}

String joined(std::span<const std::string_view> words, std::string_view separator) {
  String out;
  for (const std::string_view word : words) out.append(out.empty() ? "" : separator).append(word);
  return out;
}

std::string_view trimmed(std::string_view words) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  constexpr std::string_view kBlanks = " \t\r\n";
  if (words.starts_with(kByteOrderMark)) words.remove_prefix(kByteOrderMark.size());
  const std::size_t first = words.find_first_not_of(kBlanks);
  return first == std::string_view::npos ? ""
                                         : words.substr(first, words.find_last_not_of(kBlanks) + 1 - first);
}

bool spells(std::string_view typed, std::string_view name) {
  if (typed.size() < name.size()) return false;
  if (typed.size() == name.size()) return std::ranges::equal(typed, name, {}, folded, folded);
  return std::ranges::equal(trimmed(typed), name, {}, folded, folded);
}

String suggestion(std::string_view typed, std::span<const std::string_view> names) {
  typed = trimmed(typed).substr(0, kLongestQuotation);
  std::string_view nearest;
  std::size_t least = 2 + typed.size() / 4;
  for (const std::string_view name : names) {
    const std::size_t distance = edit_distance(typed, name);
    if (distance < least) {
      least = distance;
      nearest = name;
    }
  }
  return nearest.empty() ? "" : text("; did you mean ", quoted(nearest), "?");
}

}  // namespace cordon
