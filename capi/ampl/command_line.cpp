#include "ampl/command_line.hpp"

#include <algorithm>
#include <cctype>
#include <stdexcept>

namespace cordon::ampl {
namespace {

bool equals_in_any_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(
      a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

// Blanks and equals signs part words, except inside quotes. So "a=1", "a = 1" and "a 1" read alike, as they
// do for AMPL's other solvers.
std::vector<std::string> split_words(std::string_view text) {
  constexpr std::string_view kSeparators = " \t\r\n=";
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  std::vector<std::string> words;
  for (std::size_t at = 0; (at = text.find_first_not_of(kSeparators, at)) != std::string_view::npos; ++at) {
    const bool is_quoted = text[at] == '"' || text[at] == '\'';
    const std::size_t first = is_quoted ? at + 1 : at;
    at = std::min(text.size(),
                  is_quoted ? text.find(text[at], first) : text.find_first_of(kSeparators, first));
    words.emplace_back(text.substr(first, at - first));
  }
  return words;
}

// AMPL's own option wantsol is a sum of flags, of which 1 asks for the .sol file.
bool asks_for_file(const std::string& wantsol) {
  if (wantsol.empty() || !std::ranges::all_of(wantsol, [](unsigned char c) { return std::isdigit(c) != 0; }))
    throw std::runtime_error("the option \"wantsol\" takes a whole number, not \"" + wantsol + "\"");
  return (wantsol.back() - '0') % 2 == 1;
}

void read_settings(std::string_view text, Request& request) {
  const std::vector<std::string> words = split_words(text);
  for (std::size_t k = 0; k < words.size(); k += 2) {
    if (k + 1 == words.size())
      throw std::runtime_error("the option \"" + words[k] + "\" has no value; write name=value");
    if (equals_in_any_case(words[k], "wantsol")) {
      request.wants_solution = request.wants_solution || asks_for_file(words[k + 1]);
    } else {
      request.settings.emplace_back(words[k], words[k + 1]);
    }
  }
}

// False if the word is no flag, as a negative number is not.
bool read_flag(const std::string& word, Request& request) {
  if (equals_in_any_case(word, "-AMPL")) {
    request.is_for_ampl = request.wants_solution = true;
  } else if (word == "-s") {
    request.wants_solution = true;
  } else if (word == "-v" || word == "--version") {
    request.task = Request::Task::show_version;
  } else if (word == "-=") {
    request.task = Request::Task::list_options;
  } else if (word == "-?" || word == "-h" || word == "--help") {
    request.task = Request::Task::show_usage;
  } else {
    return false;
  }
  return true;
}

}  // namespace

Request read_request(std::span<const std::string> arguments, const std::string& environment) {
  Request request;
  std::string settings;
  for (const std::string& word : arguments) {
    if (read_flag(word, request)) continue;
    if (!request.model.empty()) {
      settings += word + ' ';
    } else if (word.starts_with('-')) {
      throw std::runtime_error("unknown flag \"" + word + "\"; cordon-ampl -? lists the flags");
    } else {
      request.model = word;
    }
  }
  if (request.task != Request::Task::solve) return request;
  if (request.model.empty()) throw std::runtime_error("no model was named; cordon-ampl -? shows how");
  read_settings(environment, request);
  read_settings(settings, request);
  return request;
}

}  // namespace cordon::ampl
