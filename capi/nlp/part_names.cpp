#include "nlp/part_names.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace cordon::nlp {
namespace {

struct Noun {
  std::string_view words;
  std::string_view replacement;
  const std::vector<std::string>& names;
  std::size_t first = 0;
  bool heads_list = false;
};

// Moves the number at the front of `text`, if there is one, to `out` as a name.
bool take_number(std::string_view& text, const Noun& noun, std::string& out) {
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return false;
  text.remove_prefix(end - text.data());
  number += noun.first;
  out += number < noun.names.size() ? noun.names[number] : std::to_string(number);
  return true;
}

// The same for a noun and the numbers that follow it.
bool take_phrase(std::string_view& text, const Noun& noun, std::string& out) {
  if (!text.starts_with(noun.words)) return false;
  std::string phrase(noun.replacement);
  std::string_view rest = text.substr(noun.words.size());
  if (!take_number(rest, noun, phrase)) return false;
  do {
    out += phrase;
    text = rest;
    phrase = ", ";
    rest.remove_prefix(std::min(phrase.size(), rest.size()));
  } while (noun.heads_list && text.starts_with(phrase) && take_number(rest, noun, phrase));
  return true;
}

}  // namespace

std::string name_parts(std::string_view message, const SparseModel& model) {
  constexpr std::string_view kCounting = ", counting from 0,";
  const Names& names = model.names;
  const std::array<Noun, 5> nouns{{
      {"variable ", "variable ", names.variables},
      {"Variable ", "Variable ", names.variables},
      {"Variables ", "Variables ", names.variables, 0, true},
      {"linear constraint ", "constraint ", names.rows, static_cast<std::size_t>(model.nonlinear_row_count)},
      {"constraint ", "constraint ", names.rows},
  }};
  const bool has_names = !names.variables.empty() && std::ssize(names.rows) >= model.row_count();
  std::string out;
  while (!message.empty()) {
    if (has_names && message.starts_with(kCounting)) {
      message.remove_prefix(kCounting.size());
    } else if (std::ranges::none_of(nouns,
                                    [&](const Noun& noun) { return take_phrase(message, noun, out); })) {
      out += message.front();
      message.remove_prefix(1);
    }
  }
  return out;
}

}  // namespace cordon::nlp
