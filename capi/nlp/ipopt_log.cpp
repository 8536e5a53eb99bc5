#include "nlp/ipopt_log.hpp"

#include <cmath>
#include <cstdio>
#include <iomanip>
#include <sstream>

namespace cordon::nlp {
namespace {

// Ipopt's levels.
constexpr int kSummary = 3;
constexpr int kIterations = 5;

std::string column(double number, int width, int decimals,
                   std::ios::fmtflags notation = std::ios::scientific) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.flags(notation);
  text << ' ' << std::setw(width - 1) << std::setprecision(decimals);
  std::isfinite(number) ? text << number : text << '-';
  return text.str();
}

std::string whole_column(std::int64_t number, int width) {
  return column(static_cast<double>(number), width, 0, std::ios::fixed);
}

}  // namespace

IpoptLog::IpoptLog(const Settings& settings, Layout layout, bool prints)
    : layout_(layout),
      printed_level_(prints ? settings.number("print_level", kIterations) : 0),
      filed_level_(settings.number("file_print_level", kIterations)),
      period_(std::max(1.0, settings.number("print_frequency_iter", 1))) {
  if (settings.word("suppress_all_output") == "yes") printed_level_ = filed_level_ = 0;
  const std::string path = settings.word("output_file");
  if (path.empty()) return;
  file_.open(path, settings.word("file_append") == "yes" ? std::ios::app : std::ios::trunc);
  if (!file_) throw Refusal(CORDON_ERROR_OPTION, "cannot write the output_file " + path);
}

void IpoptLog::write(int level, const std::string& line) {
  if (level <= printed_level_) {
    std::puts(line.c_str());
    std::fflush(stdout);
  }
  if (level <= filed_level_ && file_.is_open()) file_ << line << std::endl;
}

void IpoptLog::remark(const std::string& line) { write(kSummary, line); }

// The library indents its table, and nothing else.
void IpoptLog::relay(const std::string& line) {
  if (!line.starts_with(' ')) return write(kSummary, line);
  if (layout_ == Layout::cordon) write(kIterations, line);
}

// A step is measured as it was taken, so its share alpha_pr is 1, or 0 if it was rejected.
void IpoptLog::add(const Iteration& iteration) {
  constexpr std::int64_t kRowsPerHeading = 40;
  if (layout_ != Layout::ipopt || std::fmod(static_cast<double>(iteration.number), period_) != 0) return;
  if (rows_++ % kRowsPerHeading == 0)
    write(kIterations,
          " iter      objective    inf_pr    inf_du lg(mu)     ||d|| lg(rg) alpha_du alpha_pr  ls");
  write(kIterations, whole_column(iteration.number, 5) + column(iteration.objective, 15, 7) +
                         column(iteration.violation, 10, 2) + column(iteration.stationarity, 10, 2) +
                         column(std::log10(iteration.barrier), 7, 1, std::ios::fixed) +
                         column(iteration.step_length, 10, 2) + column(NAN, 7, 0) + column(NAN, 9, 0) +
                         whole_column(iteration.is_accepted ? 1 : 0, 9) + whole_column(iteration.trials, 4));
}

void IpoptLog::close(const Ending& ending, const cordon_result* result, double objective) {
  if (layout_ != Layout::ipopt) return;
  remark("");
  remark("Number of Iterations....: " + std::to_string(integer_finding(result, "iterations")));
  remark("Objective...............:" + column(objective, 24, 16));
  remark(std::string("EXIT: ") + ending.phrase + '.');
}

}  // namespace cordon::nlp
