#include "ampl/nl_segments.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <optional>

namespace cordon::ampl {
namespace {

using std::int64_t;
using std::to_string;

constexpr int64_t kLargestCount = std::numeric_limits<std::int32_t>::max();
constexpr int64_t kFirstRounding = 55;
constexpr int64_t kPiecewiseLinear = 64;

// For each operator of Gay (2005), by its code: the number of operands, n if a count follows, or a dot if
// there is none such.
constexpr std::string_view kOperands =
    "2222222..."
    ".nn1111..."
    "22222...22"
    "2...13.111"
    "1111111121"
    "1111n2222n"
    "nn22n32222"
    "nn32nn.1";

class Surveyor {
 public:
  Surveyor(const NlHeader& header, std::string_view segments)
      : header_(header),
        in_(segments, header.encoding),
        listed_in_(header.variables, -1),
        formula_variables_(header.rows + header.objectives),
        survey_{.formula_rows = header.nonlinear_rows, .row_constants = std::vector<double>(header.rows)} {
    is_seen_['C'].resize(header.rows);
    is_seen_['J'].resize(header.rows);
    is_seen_['O'].resize(header.objectives);
    is_seen_['G'].resize(header.objectives);
    is_seen_['V'].resize(header.defined_variables);
    is_seen_['F'].resize(header.functions);
    for (const char letter : {'b', 'r', 'k'}) is_seen_[letter].resize(1);
  }

  NlSurvey finish() {
    while (!in_.is_at_end()) {
      const char letter = in_.key();
      segment_ = letter >= 'A' && letter <= 'z' ? std::string(1, letter) : "?";
      try {
        read_segment(letter);
      } catch (const Damage& damage) {
        throw Damage("in the segment " + segment_ + ", " + damage.what());
      }
    }
    require_all_segments();
    return std::move(survey_);
  }

 private:
  int64_t index(const char* thing, int64_t count, int64_t first = 0) {
    const int64_t number = in_.integer();
    if (number >= first && number < first + count) return number;
    throw Damage(thing + (' ' + to_string(number)) + " is not among the " + to_string(count) +
                 " that the header gives");
  }

  int64_t count(int64_t least = 0, int64_t most = kLargestCount) {
    const int64_t number = in_.integer();
    if (number < least || number > most) throw Damage("the count " + to_string(number) + " is out of range");
    return number;
  }

  void mark(char letter, int64_t position) {
    if (is_seen_[letter][position]) throw Damage("it comes for the second time");
    is_seen_[letter][position] = true;
  }

  // Reads the number of a segment, and returns its position among those of its letter.
  int64_t enter(char letter, const char* thing, int64_t first = 0) {
    const int64_t number = index(thing, std::ssize(is_seen_[letter]), first);
    segment_ += to_string(number);
    mark(letter, number - first);
    return number - first;
  }

  void read_segment(char letter) {
    switch (letter) {
      case 'C':
        return read_row(enter('C', "constraint"));
      case 'O':
        return read_objective(enter('O', "objective"));
      case 'V':
        return read_definition();
      case 'J':
        if (!is_seen_['k'][0] && header_.variables > 1) throw Damage("no segment k has come before");
        jacobian_entries_ += read_slopes(enter('J', "constraint"));
        return;
      case 'G':
        gradient_entries_ += read_slopes(header_.rows + enter('G', "objective"));
        return;
      case 'F':
        enter('F', "function");
        count(0, 1);    // whether it takes strings
        in_.integer();  // its arguments
        return in_.skip_name();
      case 'S':
        return read_suffix();
      case 'x':
        return read_pairs(count(), "variable", header_.variables);
      case 'd':
        return read_pairs(count(), "constraint", header_.rows);
      case 'b':
      case 'r':
        mark(letter, 0);
        return read_limits(letter == 'b' ? header_.variables : header_.rows);
      case 'k':
        return read_column_counts();
      default:
        throw Damage("its letter is none that the format has");
    }
  }

  void read_row(int64_t i) {
    const bool is_nonlinear = i < header_.nonlinear_rows;
    const std::optional<double> constant = read_formula(is_nonlinear, formula_variables_[i]);
    if (!constant) survey_.formula_rows = std::max(survey_.formula_rows, i + 1);
    if (!is_nonlinear) survey_.row_constants[i] = constant.value_or(0);
  }

  void read_objective(int64_t i) {
    count(0, 1);  // its sense
    read_formula(true, formula_variables_[header_.rows + i]);
  }

  // It counts as seen only at its end, so that none can refer to itself.
  void read_definition() {
    const int64_t position = enter('V', "common expression", header_.variables);
    is_seen_['V'][position] = false;
    const int64_t terms = count();
    count();  // its user
    std::vector<int64_t> variables;
    for (int64_t term = 0; term < terms; ++term) {
      in_.begin_record();
      read_variable(true, variables);
      in_.real();
    }
    read_formula(true, variables);
    is_seen_['V'][position] = true;
  }

  void read_variable(bool is_nonlinear, std::vector<int64_t>& variables) {
    const int64_t j = index("variable", header_.variables + header_.defined_variables);
    if (!is_nonlinear)
      throw Damage("there is a formula, but the header gives only " + to_string(header_.nonlinear_rows) +
                   " nonlinear constraints");
    if (j >= header_.variables) {
      if (!is_seen_['V'][j - header_.variables])
        throw Damage("no segment V" + to_string(j) + " has defined that variable");
    } else if (j >= header_.nonlinear_variables) {
      throw Damage("variable " + to_string(j) + " is in a formula, but the header gives only " +
                   to_string(header_.nonlinear_variables) + " nonlinear variables");
    } else {
      variables.push_back(j);
    }
  }

  int64_t read_operator() {
    const int64_t code = in_.integer(header_.operator_bytes);
    const char operands = code >= 0 && code < std::ssize(kOperands) ? kOperands[code] : '.';
    // The ASL has no second derivatives for these, and crashes on them.
    constexpr auto kRounding =
        std::to_array<std::string_view>({"div", "precision", "round", "trunc", "count"});
    if (code >= kFirstRounding && code < kFirstRounding + std::ssize(kRounding))
      throw Damage("there is the operator " + std::string(kRounding.at(code - kFirstRounding)) +
                   ", which is not continuous");
    if (operands == '.') throw Damage("there is no operator " + to_string(code));
    if (operands != 'n') return operands - '0';
    in_.begin_record();
    return (code == kPiecewiseLinear ? 2 : 1) * count(1);
  }

  // Returns its value, if it is a plain number. There is no recursion, as formulas may nest deeply.
  std::optional<double> read_formula(bool is_nonlinear, std::vector<int64_t>& variables) {
    std::optional<double> number;
    bool is_plain = true;
    for (std::vector<int64_t> awaited{1}; !awaited.empty();) {
      --awaited.back();
      const char letter = in_.key();
      if (letter == 'n' || letter == 's' || letter == 'l') {
        number = letter == 'n' ? in_.real() : static_cast<double>(in_.integer(letter == 's' ? 2 : 4));
      } else {
        is_plain = false;
        awaited.push_back(read_node(letter, is_nonlinear, variables));
      }
      survey_.depth = std::max<int64_t>(survey_.depth, std::ssize(awaited));
      while (!awaited.empty() && awaited.back() == 0) awaited.pop_back();
    }
    return is_plain ? number : std::nullopt;
  }

  // Returns the number of its operands.
  int64_t read_node(char letter, bool is_nonlinear, std::vector<int64_t>& variables) {
    switch (letter) {
      case 'o':
        return read_operator();
      case 'v':
        read_variable(is_nonlinear, variables);
        return 0;
      case 'f':
        if (const int64_t function = index("function", header_.functions); !is_seen_['F'][function])
          throw Damage("no segment F" + to_string(function) + " has named that function");
        return count();
      case 'h':
        if (header_.functions == 0) throw Damage("there is a string, but no function to take it");
        in_.skip_string();
        return 0;
      default:
        throw Damage("the formula breaks off");
    }
  }

  // The list is also the pattern of the derivatives, so it must hold the formula's variables.
  int64_t read_slopes(int64_t function) {
    const int64_t entries = count(0, header_.variables);
    for (int64_t entry = 0; entry < entries; ++entry) {
      in_.begin_record();
      const int64_t j = index("variable", header_.variables);
      if (listed_in_[j] == function) throw Damage("variable " + to_string(j) + " comes twice");
      listed_in_[j] = function;
      in_.real();
    }
    std::erase_if(formula_variables_[function], [&](int64_t j) { return listed_in_[j] == function; });
    return entries;
  }

  void read_pairs(int64_t pairs, const char* thing, int64_t things, bool are_real = true) {
    for (int64_t pair = 0; pair < pairs; ++pair) {
      in_.begin_record();
      index(thing, things);
      are_real ? void(in_.real()) : void(in_.integer());
    }
  }

  // The two lowest bits of its kind say what it belongs to, and the next whether its values are real.
  void read_suffix() {
    const int64_t kind = count(0, 7);
    const int64_t pairs = count();
    in_.skip_name();
    const int64_t owner = kind % 4;
    read_pairs(pairs, "entry",
               owner == 0   ? header_.variables
               : owner == 1 ? header_.rows
               : owner == 2 ? header_.objectives
                            : 1,
               kind >= 4);
  }

  // The kinds are: both limits, an upper, a lower, none, and one for both.
  void read_limits(int64_t records) {
    for (int64_t record = 0; record < records; ++record) {
      const char kind = in_.key();
      if (kind < '0' || kind > '4') throw Damage("entry " + to_string(record) + " is no kind of limit");
      for (int left = kind == '0' ? 2 : kind == '3' ? 0 : 1; left > 0; --left) {
        if (std::isnan(in_.real())) throw Damage("entry " + to_string(record) + " is not a number");
      }
    }
  }

  void read_column_counts() {
    mark('k', 0);
    for (int64_t left = count(header_.variables - 1, header_.variables - 1), last = 0; left > 0; --left) {
      in_.begin_record();
      const int64_t total = in_.integer(header_.column_count_bytes);
      if (total < last || total > header_.jacobian_entries)
        throw Damage("the count " + to_string(total) + " does not fit the Jacobian's " +
                     to_string(header_.jacobian_entries) + " entries");
      last = total;
    }
  }

  void require_all_segments() {
    for (const char letter : {'F', 'V', 'C', 'O', 'r', 'b'}) {
      const std::vector<bool>& is_seen = is_seen_[letter];
      const int64_t missing = std::find(is_seen.begin(), is_seen.end(), false) - is_seen.begin();
      if (missing == std::ssize(is_seen) || (letter == 'r' && header_.rows == 0)) continue;
      const std::string name =
          letter + (letter >= 'a' ? "" : to_string(missing + (letter == 'V' ? header_.variables : 0)));
      throw Damage("it lacks the segment " + name +
                   (letter == 'V'
                        ? ", though the header gives " + to_string(is_seen.size()) + " common expressions"
                    : letter == 'F' ? ", though the header gives " + to_string(is_seen.size()) + " functions"
                                    : ""));
    }
    require_entries('J', jacobian_entries_, header_.jacobian_entries);
    require_entries('G', gradient_entries_, header_.gradient_entries);
    for (int64_t i = 0; i < std::ssize(formula_variables_); ++i) {
      if (formula_variables_[i].empty()) continue;
      throw Damage("the segment " +
                   (i < header_.rows ? 'J' + to_string(i) : 'G' + to_string(i - header_.rows)) +
                   " lacks variable " + to_string(formula_variables_[i].front()) + ", which its formula has");
    }
    std::fill_n(survey_.row_constants.begin(), survey_.formula_rows, 0);
  }

  static void require_entries(char letter, int64_t found, int64_t given) {
    if (found != given)
      throw Damage(std::string("the segments ") + letter + " hold " + to_string(found) +
                   " entries, but the header gives " + to_string(given));
  }

  const NlHeader& header_;
  NlScanner in_;
  std::string segment_;
  std::map<char, std::vector<bool>> is_seen_;
  // Functions are the rows and then the objectives.
  std::vector<int64_t> listed_in_;                       // for each variable, the last function with a slope
  std::vector<std::vector<int64_t>> formula_variables_;  // for each function, those that have none yet
  int64_t jacobian_entries_ = 0;
  int64_t gradient_entries_ = 0;
  NlSurvey survey_;
};

}  // namespace

NlSurvey survey_segments(const NlHeader& header, std::string_view segments) {
  return Surveyor(header, segments).finish();
}

}  // namespace cordon::ampl
