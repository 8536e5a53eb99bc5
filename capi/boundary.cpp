#include "boundary.hpp"

namespace cordon::capi {

void require_within(const char* name, double value, double least, double most) {
  if (!(value >= least && value <= most))
    fail(Fault::argument, name, " = ", value, " must be from ", least, " to ", most);
}

std::size_t choice(const char* what, const char* typed, Names choices) {
  const std::string_view word = present(typed, what);
  const auto found = std::ranges::find_if(choices, [&](std::string_view name) { return spells(word, name); });
  if (found != choices.end()) return found - choices.begin();
  fail(Fault::argument, what, " = ", quoted(word), " is none of ", joined(choices),
       suggestion(word, choices));
}

}  // namespace cordon::capi
