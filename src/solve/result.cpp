#include "solve/result.hpp"

#include <array>
#include <optional>

#include "problem/layout.hpp"

namespace cordon {
namespace {

[[noreturn]] void refuse_type(std::string_view name, const Result::Value& value) {
  constexpr auto kGetters = std::to_array<std::string_view>({"real", "integer", "text", "array", "array"});
  fail(Fault::argument, quoted(name), " has another type; use cordon_result_get_",
       kGetters.at(value.index()));
}

// A deferred array of one entry also reads as a number.
std::optional<double> deferred_number(const Result::Value& value) {
  const auto* deferred = std::get_if<Result::Deferred>(&value);
  if (deferred == nullptr || deferred->size != 1) return std::nullopt;
  double number = 0;
  deferred->compute({&number, 1});
  return number;
}

}  // namespace

Span Result::add_array(std::string_view name, std::size_t size) {
  set(name, Stored{numbers_.size(), size});
  set_size(numbers_, numbers_.size() + size);
  return Span(numbers_).last(size);
}

void Result::extend(std::string_view name, std::string_view words) {
  const auto entry = std::ranges::find(entries_, name, [](const auto& known) { return known.first; });
  std::get<String>(entry->second) += words;
}

const Result::Value& Result::find(std::string_view name) const {
  for (const auto& [known, value] : entries_) {
    if (!spells(name, known)) continue;
    if (const auto* missing = std::get_if<Missing>(&value)) {
      fail(Fault::unsupported, quoted(known), " is not available: ", missing->reason);
    }
    return value;
  }
  List<std::string_view> names;
  names.reserve(entries_.size());
  for (const auto& entry : entries_) names.push_back(entry.first);
  fail(Fault::argument, "this result has no ", quoted(name), " (it has ", joined(names), ")",
       suggestion(name, names));
}

double Result::real(std::string_view name) const {
  const Value& value = find(name);
  if (const auto* count = std::get_if<Index>(&value)) return static_cast<double>(*count);
  if (const auto* number = std::get_if<double>(&value)) return *number;
  if (const auto number = deferred_number(value)) return *number;
  refuse_type(name, value);
}

Index Result::integer(std::string_view name) const {
  const Value& value = find(name);
  if (const auto* count = std::get_if<Index>(&value)) return *count;
  if (const auto number = deferred_number(value); number && *number == std::floor(*number))
    return static_cast<Index>(*number);
  refuse_type(name, value);
}

const String& Result::words(std::string_view name) const {
  const Value& value = find(name);
  if (const auto* words = std::get_if<String>(&value)) return *words;
  refuse_type(name, value);
}

Index Result::array_size(std::string_view name) const {
  const Value& value = find(name);
  if (const auto* array = std::get_if<Stored>(&value)) return static_cast<Index>(array->size);
  if (const auto* deferred = std::get_if<Deferred>(&value)) return deferred->size;
  refuse_type(name, value);
}

Vector Result::array(std::string_view name) const {
  Vector values(array_size(name));
  copy_array(name, values);
  return values;
}

void Result::select(std::string_view name, std::span<const Index> variables, double* out) const {
  const auto* deferred = std::get_if<Deferred>(&find(name));
  if (deferred == nullptr) fail(Fault::argument, "this is not the result of a fit");
  for (const Index j : variables) require_variable(j, array_size("x"));
  deferred->select(variables, out);
}

void Result::copy_array(std::string_view name, Span out) const {
  if (const Index size = array_size(name); size != std::ssize(out)) {
    fail(Fault::argument, quoted(name), " has ", size, " entries, but count = ", out.size());
  }
  const Value& value = find(name);
  const auto* array = std::get_if<Stored>(&value);
  array != nullptr ? copy(View(numbers_).subspan(array->first, array->size), out)
                   : std::get<Deferred>(value).compute(out);
}

}  // namespace cordon
