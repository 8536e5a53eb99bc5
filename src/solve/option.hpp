// An option is declared once, as a constant, beside the methods that read it. Validation, listing and the
// reference page all come from that declaration.
#pragma once

#include <string>
#include <string_view>

#include "cordon/cordon.h"
#include "linalg/vector.hpp"

namespace cordon {

enum class OptionType : int {
  real = CORDON_REAL,
  integer = CORDON_INTEGER,
  boolean = CORDON_BOOLEAN,
  choice = CORDON_CHOICE,
};

using Names = std::span<const std::string_view>;

// Every value is held as a double: a count, 0 or 1, or the position of a choice. Texts are string literals.
struct Option {
  std::string_view name;
  OptionType type;
  double initial;
  double lowest;
  double highest;
  Names names;  // of the choices
  std::string_view help;

  Names choices() const;
  // "0 to inf", or the choices.
  String range() const;
  String format(double value) const;
  // Both throw, naming the option, the value and what would do.
  double parse(std::string_view typed) const;
  double checked(double value) const;
};

struct RealOption : Option {
  using Value = double;
  constexpr RealOption(std::string_view name, double initial, double lowest, double highest,
                       std::string_view help)
      : Option{name, OptionType::real, initial, lowest, highest, {}, help} {}
};

// Infinity reads as the largest Index.
struct IntegerOption : Option {
  using Value = Index;
  constexpr IntegerOption(std::string_view name, double initial, double lowest, double highest,
                          std::string_view help)
      : Option{name, OptionType::integer, initial, lowest, highest, {}, help} {}
};

struct BooleanOption : Option {
  using Value = bool;
  constexpr BooleanOption(std::string_view name, bool initial, std::string_view help)
      : Option{name, OptionType::boolean, initial ? 1.0 : 0.0, 0, 1, {}, help} {}
};

// The names follow the order of the enumeration, and the first is the default.
template <class Enumeration>
struct ChoiceOption : Option {
  using Value = Enumeration;
  constexpr ChoiceOption(std::string_view name, Names names, std::string_view help)
      : Option{name, OptionType::choice, 0, 0, 0, names, help} {}
};

inline Index saturated(double count) {
  return count >= 0x1p63 ? std::numeric_limits<Index>::max() : static_cast<Index>(count);
}

}  // namespace cordon
