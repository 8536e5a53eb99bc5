#include "ampl/nl_scanner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

namespace cordon::ampl {

void NlScanner::refuse(const char* wanted) const {
  constexpr std::size_t kLongestQuote = 60;
  throw Damage("the line \"" + std::string(line_.substr(0, kLongestQuote)) + "\" lacks " + wanted);
}

std::string_view NlScanner::take(std::int64_t bytes) {
  if (bytes < 0 || bytes > std::ssize(rest_)) throw Damage("the file ends too soon");
  const std::string_view taken = rest_.substr(0, bytes);
  rest_.remove_prefix(bytes);
  return taken;
}

template <class Number>
Number NlScanner::unpack() {
  std::array<char, sizeof(Number)> bytes{};
  std::ranges::copy(take(sizeof(Number)), bytes.begin());
  if (encoding_ == Encoding::swapped_binary) std::ranges::reverse(bytes);
  return std::bit_cast<Number>(bytes);
}

// The functions of C would pass over the end of the line in search of a number.
template <class Parse>
auto NlScanner::parse(const char* wanted, Parse from_text) {
  char* end = nullptr;
  const auto number = from_text(unread_.data(), &end);
  const std::ptrdiff_t length = end - unread_.data();
  if (length == 0 || length > std::ssize(unread_)) refuse(wanted);
  unread_.remove_prefix(length);
  return number;
}

void NlScanner::begin_record() {
  if (encoding_ != Encoding::text) return;
  const std::size_t end = rest_.find('\n');
  unread_ = line_ = take(end == std::string_view::npos ? -1 : static_cast<std::int64_t>(end));
  take(1);
}

char NlScanner::key() {
  if (encoding_ != Encoding::text) return take(1).front();
  begin_record();
  unread_.remove_prefix(1);
  return line_.front();
}

bool NlScanner::has_number() const {
  const std::size_t first = unread_.find_first_not_of(" \t-");
  return first != std::string_view::npos && unread_[first] >= '0' && unread_[first] <= '9';
}

std::int64_t NlScanner::integer(int bytes) {
  if (encoding_ != Encoding::text)
    return bytes == 2 ? unpack<std::int16_t>() : bytes == 4 ? unpack<std::int32_t>() : unpack<std::int64_t>();
  const std::int64_t number =
      parse("a whole number", [](const char* text, char** end) { return std::strtoll(text, end, 10); });
  if (unread_.starts_with('.')) refuse("a whole number");
  return number;
}

double NlScanner::real() {
  if (encoding_ != Encoding::text) return unpack<double>();
  return parse("a number", [](const char* text, char** end) { return std::strtod(text, end); });
}

void NlScanner::skip_name() {
  if (encoding_ != Encoding::text) return skip_string();
  if (unread_.empty()) refuse("a name");
}

// In text it is written as 5:hello, and may hold the ends of lines.
void NlScanner::skip_string() {
  const std::int64_t length = integer();
  if (encoding_ != Encoding::text) return void(take(length));
  if (length < 0 || !unread_.starts_with(':')) refuse("a string");
  if (length >= std::ssize(unread_)) take(length - std::ssize(unread_) + 1);
}

}  // namespace cordon::ampl
