#include "solve/iteration_log.hpp"

#include <array>
#include <charconv>
#include <cstdio>

#include "solve/driver.hpp"
#include "solve/findings.hpp"
#include "solve/general_options.hpp"
#include "solve/method.hpp"

namespace cordon {
namespace {

constexpr Index kRowsPerHeading = 40;

String column(std::string_view entry, std::size_t width) {
  return String(width > entry.size() ? width - entry.size() : 1, ' ').append(entry);
}

String column(double number, std::size_t width, int decimals) {
  if (!std::isfinite(number)) return column("-", width);
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number,
                                  std::chars_format::scientific, decimals)
                        .ptr;
  return column(std::string_view(digits.data(), end), width);
}

}  // namespace

IterationLog::IterationLog(const Options& options) : options_(options), prints_(options[kPrintLog]) {}

void IterationLog::write(const String& line) const {
  if (prints_) {
    std::puts(line.c_str());
    std::fflush(stdout);
  }
  if (options_.log) run_callback("log", [&] { return options_.log(line), CORDON_OK; });
}

void IterationLog::open(const Problem& problem, std::string_view method) {
  if (!is_wanted()) return;
  shows_violation_ = problem.rows() > 0;
  String sizes = text(problem.n, problem.n == 1 ? " variable" : " variables");
  if (problem.residuals.size > 0) sizes += text(", ", problem.residuals.size, " residuals");
  if (problem.rows() > 0) sizes += text(", ", problem.rows(), " constraints");
  write(text("Cordon " CORDON_VERSION ": ", sizes, ", with ", describe(features_of(problem))));
  write(text("Method: ", method));
}

void IterationLog::begin_stage(const Context& context, const StageRecord& stage) {
  if (!is_wanted()) return;
  write(text("Stage ", ++stages_, ": ", describe(stage)));
  description_.clear();
  const Scaling& units = context.evaluator.scaling();
  if (units.is_identity()) return;
  const auto range = [](View sizes) {
    const auto [least, most] =
        sizes.empty() ? std::ranges::minmax_result<double>{1, 1} : std::ranges::minmax(sizes);
    return least == most ? text(Rounded{least}) : text(Rounded{least}, " to ", Rounded{most});
  };
  write(text("Units: variables ", range(units.variables),
             shows_violation_ ? text(", constraints ", range(units.rows)) : "", ", cost ",
             Rounded{units.cost}));
}

void IterationLog::add(const Context& context, Index iteration, const Certificate& certificate,
                       const Attempt& attempt) {
  if (!is_wanted()) return;
  if (description_ != context.description) {
    description_ = context.description;
    write(text("Parts: ", description_));
  }
  if (rows_++ % kRowsPerHeading == 0) {
    write(text(column("iter", 6), column("points", 8), column("cost", 18),
               shows_violation_ ? column("violation", 11) : "", column("stationarity", 14),
               column("radius", 10), column("step", 10), column("ratio", 11)));
  }
  write(text(column(text(iteration), 6), column(text(context.evaluator.counts().evaluations), 8),
             column(cost_in_user_units(context), 18, 9),
             shows_violation_ ? column(certificate.violation, 11, 2) : "",
             column(certificate.stationarity, 14, 2), column(attempt.radius, 10, 1),
             column(attempt.length, 10, 1), column(attempt.ratio, 11, 2),

             attempt.accepted || iteration == 0 ? "" : "  rejected"));
}

void IterationLog::close(const Context& context, const Result& result) const {
  if (!is_wanted()) return;
  if (const String& unused = result.words("unused_options"); !unused.empty())
    write(text("Options that no method used: ", unused));
  write(text("Status: ", status_name(static_cast<int>(result.status)), ". ", result.words("reason")));
  write(text("Cost ", Rounded{result.real("objective"), 12}, " after ", context.progress.iterations(),
             " iterations, ", context.evaluator.counts().evaluations, " points and ",
             Rounded{context.evaluator.seconds()}, " seconds."));
}

}  // namespace cordon
