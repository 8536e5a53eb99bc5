// cordon-ampl: the solver that AMPL, Pyomo and JuMP call. See docs/ampl.md.
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <sstream>

#include "ampl/command_line.hpp"
#include "ampl/nl_model.hpp"

namespace cordon::ampl {
namespace {

using Options = std::unique_ptr<cordon_options, decltype(&cordon_options_destroy)>;

constexpr const char* kUsage = R"(usage: cordon-ampl MODEL[.nl] [-AMPL] [name=value ...]
  -AMPL  write MODEL.sol for a modelling system, and print no log
  -s     write MODEL.sol, and print the log
  -=     list the options, which $cordon_options may also hold
  -v     show the version
  -?     show this
)";

// AMPL's solve_result_num, whose hundreds say: solved, -, infeasible, unbounded, limit, failure.
constexpr int kRefusedCode = 510;

int result_code(int status) {
  switch (status) {
    case CORDON_CONVERGED:
      return 0;
    case CORDON_INFEASIBLE:
      return 200;
    case CORDON_UNBOUNDED:
      return 300;
    case CORDON_ITERATION_LIMIT:
      return 400;
    case CORDON_EVALUATION_LIMIT:
      return 401;
    case CORDON_TIME_LIMIT:
      return 402;
    default:
      return 500;
  }
}

std::string solver_name() { return std::string("Cordon ") + cordon_version(); }

void list_options() {
  constexpr int kNameWidth = 26;
  for (std::int64_t k = 0; k < cordon_option_count(); ++k) {
    const char* name = "";
    const char* initial = "";
    const char* range = "";
    const char* help = "";
    checked(cordon_option_describe(k, &name, nullptr, &initial, &range, &help));
    std::cout << std::left << std::setw(kNameWidth) << name << ' ' << help << " (default " << initial << "; "
              << range << ")\n";
  }
  std::cout << std::setw(kNameWidth) << "wantsol"
            << " 1 writes the .sol file, as -s does.\n";
}

Options make_options(const Request& request) {
  cordon_options* handle = nullptr;
  checked(cordon_options_create(&handle));
  Options options(handle, cordon_options_destroy);
  checked(cordon_options_set_integer(handle, "print_log", request.is_for_ampl ? 0 : 1));
  for (const auto& [name, value] : request.settings)
    checked(cordon_options_set(handle, name.c_str(), value.c_str()));
  return options;
}

std::string summary(const NlModel& model, const ModelAnswer& answer) {
  constexpr int kDigits = 15;
  const char* reason = "";
  const char* method = "";
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;
  checked(cordon_result_get_text(answer.result.get(), "reason", &reason));
  checked(cordon_result_get_text(answer.result.get(), "method", &method));
  checked(cordon_result_get_integer(answer.result.get(), "iterations", &iterations));
  checked(cordon_result_get_integer(answer.result.get(), "evaluations", &evaluations));
  std::ostringstream text;
  text << solver_name() << ": " << cordon_status_name(answer.status) << "; objective "
       << std::setprecision(kDigits) << answer.objective << '\n'
       << reason << '\n'
       << iterations << " iterations of " << method << ", " << evaluations << " evaluations";
  if (model.objective_count() > 1)
    text << "\nOf " << model.objective_count() << " objectives, the first was used.";
  return text.str();
}

// A modelling system that finds no new .sol file may read an old one, so a refusal is written too.
ModelAnswer solve_or_write_refusal(NlModel& model, const Request& request) {
  try {
    model.require_supported();
    const Options options = make_options(request);
    if (!request.is_for_ampl && model.sense < 0)
      std::cout << "The model is a maximization, so the log shows minus its objective." << std::endl;
    return solve_model(model, options.get());
  } catch (const std::runtime_error& error) {
    if (request.wants_solution)
      model.write_solution(solver_name() + ": " + error.what(), kRefusedCode, {}, {});
    throw;
  }
}

void solve(const Request& request) {
  NlModel model(request.model);
  const ModelAnswer answer = solve_or_write_refusal(model, request);
  const std::string message = summary(model, answer);
  if (!request.is_for_ampl) std::cout << message << '\n';
  if (request.wants_solution &&
      !model.write_solution(message, result_code(answer.status), answer.x, answer.duals))
    throw std::runtime_error("cannot write the .sol file beside " + request.model);
}

void serve(const Request& request) {
  switch (request.task) {
    case Request::Task::solve:
      return solve(request);
    case Request::Task::list_options:
      return list_options();
    case Request::Task::show_usage:
      std::cout << kUsage;
      return;
    case Request::Task::show_version:
      // Pyomo knows a solver for .nl files by the letters ASL in this line.
      std::cout << solver_name() << ", ASL(" << NlModel::library_date() << ")\n";
      return;
  }
}

}  // namespace
}  // namespace cordon::ampl

int main(int argc, char** argv) {
  try {
    const char* environment = std::getenv("cordon_options");
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    cordon::ampl::serve(cordon::ampl::read_request(arguments, environment != nullptr ? environment : ""));
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::cerr << "cordon-ampl: " << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
