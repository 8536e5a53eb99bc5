#include "solve/option.hpp"

#include <array>
#include <optional>
#include "platform/system.hpp"

#include "problem/status.hpp"
#include "solve/registry.hpp"

namespace cordon {
namespace {

constexpr auto kTruthNames =
    std::to_array<std::string_view>({"false", "true", "no", "yes", "off", "on", "0", "1"});

std::optional<double> position_in(Names names, std::string_view typed) {
  const auto found = std::ranges::find_if(names, [&](std::string_view name) { return spells(typed, name); });
  if (found == names.end()) return std::nullopt;
  return static_cast<double>(found - names.begin());
}

// Also reads a leading plus sign, and the exponent letter of Fortran.
std::optional<double> number_in(std::string_view typed) {
  std::string digits(trimmed(typed));
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.erase(0, 1);
  std::ranges::replace_if(
      digits, [](char letter) { return letter == 'd' || letter == 'D'; }, 'e');
  return parse_real(digits);
}

}  // namespace

// The methods are known only once every family has been gathered.
Names Option::choices() const {
  return type == OptionType::choice && names.empty() ? registry().method_names() : names;
}

String Option::range() const {
  if (type == OptionType::choice) return joined(choices());
  return type == OptionType::boolean ? "false, true" : text(format(lowest), " to ", format(highest));
}

String Option::format(double value) const {
  if (type == OptionType::choice) return String(choices()[static_cast<std::size_t>(value)]);
  if (type == OptionType::boolean) return value != 0 ? "true" : "false";
  return type == OptionType::integer && value < 0x1p63 ? text(saturated(value)) : text(value);
}

double Option::parse(std::string_view typed) const {
  if (type == OptionType::choice) {
    if (const auto position = position_in(choices(), typed)) return *position;
    fail(Fault::option, name, " = ", quoted(typed), " is none of ", range(), suggestion(typed, choices()));
  }
  if (type == OptionType::boolean) {
    if (const auto position = position_in(kTruthNames, typed)) return std::fmod(*position, 2);
    fail(Fault::option, name, " = ", quoted(typed), " is neither true nor false");
  }
  if (const auto number = number_in(typed)) return checked(*number);
  fail(Fault::option, name, " = ", quoted(typed), " is not a number that a double can hold",
       typed.find(',') != std::string_view::npos ? "; the decimal mark is a point" : "");
}

double Option::checked(double value) const {
  if (type == OptionType::choice) fail(Fault::option, name, " takes a word, one of ", range());
  if (!(value >= lowest && value <= highest))
    fail(Fault::option, name, " = ", value, " is outside ", range());
  if (type != OptionType::real && value != std::floor(value))
    fail(Fault::option, name, " = ", value, " is not a whole number");
  return value;
}

}  // namespace cordon
