// The names of Ipopt 3.14's options.
#pragma once

#include <string_view>

namespace cordon::nlp {

// An option for which Cordon has the notion.
struct IpoptOption {
  enum class Kind { positive, real, count, choice, text };

  std::string_view name;
  Kind kind;
  std::string_view choices = {};  // with a blank between them
};

// These take a name in lower case. The first gives null for any other option.
const IpoptOption* find_mapped_option(std::string_view name);
// Whether it tunes a part of Ipopt that Cordon does not have.
bool is_passed_over(std::string_view name);

bool is_among(std::string_view word, std::string_view words);

}  // namespace cordon::nlp
