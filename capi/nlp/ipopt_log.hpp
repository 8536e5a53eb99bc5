#pragma once

#include <fstream>

#include "nlp/ending.hpp"

namespace cordon::nlp {

// What Ipopt tells of an iteration. NaN stands for what the method does not have.
struct Iteration {
  std::int64_t number = -1;
  double objective = 0;
  double violation = 0;
  double stationarity = 0;
  double barrier = 0;
  double step_length = 0;
  bool is_accepted = true;
  std::int64_t trials = 0;  // points since the last iteration
};

// The log on standard output and in `output_file`, each at its level of detail.
class IpoptLog {
 public:
  enum class Layout {
    // Scripts parse Ipopt's table: Pyomo takes every line that starts with a digit for a row of it.
    ipopt,
    cordon,
  };

  // Throws a Refusal if the file cannot be opened.
  IpoptLog(const Settings& settings, Layout layout, bool prints);

  bool is_wanted() const { return printed_level_ > 0 || file_.is_open(); }
  void remark(const std::string& line);
  // Takes a line of the library's own log.
  void relay(const std::string& line);
  void add(const Iteration& iteration);
  void close(const Ending& ending, const cordon_result* result, double objective);

 private:
  void write(int level, const std::string& line);

  Layout layout_;
  double printed_level_;
  double filed_level_;
  double period_;
  std::ofstream file_;
  std::int64_t rows_ = 0;
};

}  // namespace cordon::nlp
