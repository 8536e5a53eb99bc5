#include "ampl/nl_header.hpp"

#include <algorithm>
#include <bit>
#include <cctype>
#include <limits>

namespace cordon::ampl {
namespace {

using std::int64_t;

class Counts {
 public:
  Counts(std::string_view lines, int64_t most) : in_(lines, NlScanner::Encoding::text), most_(most) {}

  char first_letter() { return static_cast<char>(std::tolower(static_cast<unsigned char>(in_.key()))); }
  bool has_number() const { return in_.has_number(); }
  void next_line() { in_.begin_record(); }
  int64_t count(const char* things) { return count(things, most_); }
  int64_t count(const char* things, int64_t most) {
    const int64_t number = in_.integer();
    if (number >= 0 && number <= most) return number;
    throw Damage("the header gives " + std::to_string(number) + ' ' + things + ", where there can be 0 to " +
                 std::to_string(most));
  }
  // Older files end some lines early.
  int64_t optional_count(const char* things) { return optional_count(things, most_); }
  int64_t optional_count(const char* things, int64_t most) {
    return in_.has_number() ? count(things, most) : 0;
  }

 private:
  NlScanner in_;
  int64_t most_;
};

}  // namespace

NlHeader::NlHeader(std::string_view lines, int64_t file_size) {
  constexpr int64_t kMostOptions = 9;
  constexpr int64_t kLargestCount = std::numeric_limits<std::int32_t>::max();
  constexpr int64_t kOtherByteOrder = std::endian::native == std::endian::little ? 2 : 1;
  // Each thing that is counted takes at least a byte.
  Counts in(lines, std::min(file_size, kLargestCount));
  const char format = in.first_letter();
  if (std::string_view("gbzh").find(format) == std::string_view::npos)
    throw Damage("it does not begin as an .nl file does, with g or b");
  in.optional_count("options", kMostOptions);
  if (format == 'z' || format == 'h') operator_bytes = 2;
  if (format == 'h') column_count_bytes = 8;

  in.next_line();
  variables = in.count("variables");
  if (variables == 0) throw Damage("the header gives no variables");
  rows = in.count("constraints");
  objectives = in.count("objectives");
  in.optional_count("ranges", kLargestCount);
  in.optional_count("equations", kLargestCount);
  if (in.optional_count("logical constraints") > 0)
    unsupported = "the model has logical constraints, which Cordon does not take";

  in.next_line();
  nonlinear_rows = in.count("nonlinear constraints", rows);
  nonlinear_objectives = in.count("nonlinear objectives", objectives);
  int64_t complementarities = 0;
  for (int kind = 0; kind < 4; ++kind) complementarities += in.optional_count("complementarity constraints");
  if (complementarities > 0)
    unsupported = "the model has complementarity constraints, which Cordon does not take";

  in.next_line();
  in.count("nonlinear network constraints", rows);
  in.count("linear network constraints", rows);

  in.next_line();
  nonlinear_variables = in.count("nonlinear variables in constraints", variables);
  nonlinear_variables =
      std::max(nonlinear_variables, in.count("nonlinear variables in objectives", variables));
  const bool is_old = !in.has_number();
  in.optional_count("nonlinear variables in both", nonlinear_variables);

  in.next_line();
  in.count("network variables", variables);
  functions = in.count("functions");
  const bool is_swapped = in.optional_count("as the kind of arithmetic", 2) == kOtherByteOrder;
  if (format != 'g')
    encoding = is_swapped ? NlScanner::Encoding::swapped_binary : NlScanner::Encoding::binary;

  in.next_line();
  int64_t integers = 0;
  for (int kind = 0; kind < (is_old ? 2 : 5); ++kind) integers += in.count("integer variables", variables);
  if (integers > 0) {
    unsupported = "the model has " + std::to_string(integers) +
                  " integer or binary variable(s), and Cordon solves continuous problems only; to solve the "
                  "relaxation, drop the integrality (in AMPL: option relax_integrality 1)";
  }

  in.next_line();
  jacobian_entries = in.count("entries of the Jacobian");
  gradient_entries = in.count("entries of the gradients");

  in.next_line();
  for (int kind = 0; kind < 2; ++kind) in.count("as the length of a name", kLargestCount);

  in.next_line();
  for (int kind = 0; kind < 5; ++kind) defined_variables += in.count("common expressions");
}

}  // namespace cordon::ampl
