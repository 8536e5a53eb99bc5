// Building and matching text. Nothing here reads the locale or a format string.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <string_view>

#include "linalg/reuse/recycler.hpp"

namespace cordon {

// A number to be written with this many significant digits, in place of all that it needs.
struct Rounded {
  double value;
  int digits = 3;
};

inline void append(String& out, std::string_view words) { out += words; }
void append_count(String& out, std::int64_t count);
void append(String& out, std::integral auto count) { append_count(out, static_cast<std::int64_t>(count)); }
void append(String& out, double number);
void append(String& out, Rounded number);

template <class... Parts>
String text(const Parts&... parts) {
  String out;
  (append(out, parts), ...);
  return out;
}

// The user's text in quotes, cut short if it is very long.
String quoted(std::string_view words);

String joined(std::span<const std::string_view> words, std::string_view separator = ", ");

// Without the blanks, and any byte-order mark, around it.
std::string_view trimmed(std::string_view words);

// Whether the user's text spells the name. Letter case and blanks around it do not count, and - is _.
bool spells(std::string_view typed, std::string_view name);

// `; did you mean "name"?` for the name nearest to the text, or nothing when none is near.
String suggestion(std::string_view typed, std::span<const std::string_view> names);

}  // namespace cordon
