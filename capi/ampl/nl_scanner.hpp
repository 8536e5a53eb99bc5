#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace cordon::ampl {

// What is wrong with an .nl file.
struct Damage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Reads the records of an .nl file (Gay 2005). In text a record is a line, whose rest is ignored; in binary
// its fields are packed. Each member throws Damage if the field is not there.
class NlScanner {
 public:
  enum class Encoding { text, binary, swapped_binary };
  static constexpr int kIntegerBytes = 4;

  // Text must have no blank lines. The bytes must outlive the scanner, and be followed by a zero.
  NlScanner(std::string_view bytes, Encoding encoding) : rest_(bytes), encoding_(encoding) {}

  bool is_at_end() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }
  void begin_record();
  // Begins a record that starts with a letter or a digit of its own.
  char key();
  // In text, whether a number follows on this line.
  bool has_number() const;
  std::int64_t integer(int bytes = kIntegerBytes);
  double real();
  void skip_name();
  void skip_string();

 private:
  [[noreturn]] void refuse(const char* wanted) const;
  std::string_view take(std::int64_t bytes);
  template <class Number>
  Number unpack();
  template <class Parse>
  auto parse(const char* wanted, Parse from_text);

  std::string_view rest_;
  Encoding encoding_;
  std::string_view line_;
  std::string_view unread_;  // of that line
};

}  // namespace cordon::ampl
