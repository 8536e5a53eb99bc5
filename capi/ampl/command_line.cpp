#include "ampl/command_line.hpp"

#include <algorithm>
#include <cctype>
#include <stdexcept>

#include "nlp/typed_text.hpp"

namespace cordon::ampl {
namespace {

// Pyomo passes a path with blanks as one argument, without quotes.
std::string with_quoted_path(const std::string& argument) {
  const std::size_t equals = argument.find('=');
  const std::string name = nlp::lower_case(argument.substr(0, equals));
  const bool is_path =
      name == "option_file_name" || name == "output_file" || name == "hsllib" || name == "pardisolib";
  if (!is_path || equals == std::string::npos || argument.find_first_of("'\"", equals) == equals + 1)
    return argument;
  return name + "=\"" + argument.substr(equals + 1) + '"';
}

// AMPL's own option wantsol is a sum of flags, of which 1 asks for the .sol file.
bool asks_for_file(const std::string& wantsol) {
  if (wantsol.empty() || !std::ranges::all_of(wantsol, [](unsigned char c) { return std::isdigit(c) != 0; }))
    throw std::runtime_error("the option \"wantsol\" takes a whole number, not \"" + wantsol + "\"");
  return (wantsol.back() - '0') % 2 == 1;
}

void read_settings(std::string_view text, Request& request) {
  const std::vector<std::string> words = nlp::split_words(text);
  for (std::size_t k = 0; k < words.size(); k += 2) {
    if (k + 1 == words.size())
      throw std::runtime_error("the option \"" + words[k] + "\" has no value; write name=value");
    if (nlp::lower_case(words[k]) == "wantsol") {
      request.wants_solution = request.wants_solution || asks_for_file(words[k + 1]);
    } else {
      request.settings.emplace_back(words[k], words[k + 1]);
    }
  }
}

// False if the word is no flag, as a negative number is not.
bool read_flag(const std::string& word, Request& request) {
  if (nlp::lower_case(word) == "-ampl") {
    request.is_for_ampl = request.wants_solution = true;
  } else if (word == "-s") {
    request.wants_solution = true;
  } else if (word == "-v") {
    request.task = Request::Task::show_version;
  } else if (word == "--version") {
    request.task = Request::Task::show_interface_version;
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

Request read_request(std::span<const std::string> arguments, std::span<const std::string> environment) {
  Request request;
  std::string settings;
  for (const std::string& word : arguments) {
    if (read_flag(word, request)) continue;
    if (!request.model.empty()) {
      settings += with_quoted_path(word) + ' ';
    } else if (word.starts_with('-')) {
      throw std::runtime_error("unknown flag \"" + word + "\"; cordon-ampl -? lists the flags");
    } else {
      request.model = word;
    }
  }
  if (request.task != Request::Task::solve) return request;
  if (request.model.empty()) throw std::runtime_error("no model was named; cordon-ampl -? shows how");
  for (const std::string& text : environment) read_settings(text, request);
  read_settings(settings, request);
  return request;
}

}  // namespace cordon::ampl
