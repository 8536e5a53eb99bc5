// cordon-ampl: the solver that AMPL, Pyomo and JuMP call, also in Ipopt's place. See docs/ampl.md.
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <sstream>

#include "ampl/command_line.hpp"
#include "ampl/deep_stack.hpp"
#include "ampl/nl_model.hpp"
#include "nlp/part_names.hpp"
#include "nlp/run.hpp"

namespace cordon::ampl {
namespace {

constexpr const char* kUsage = R"(usage: cordon-ampl MODEL[.nl] [-AMPL] [name=value ...]
  -AMPL  write MODEL.sol for a modelling system; print_level=0 silences the log
  -s     write MODEL.sol, and print a summary too
  -=     list the options, which $cordon_options may also hold; Ipopt's are taken as well
  -v     show the version
  -?     show this
)";

constexpr int kRefusedCode = 510;

std::string solver_name() { return std::string("Cordon ") + cordon_version(); }

void list_options() {
  constexpr int kNameWidth = 26;
  for (std::int64_t k = 0; k < cordon_option_count(); ++k) {
    const char* name = "";
    const char* initial = "";
    const char* range = "";
    const char* help = "";
    nlp::checked(cordon_option_describe(k, &name, nullptr, &initial, &range, &help));
    std::cout << std::left << std::setw(kNameWidth) << name << ' ' << help << " (default " << initial << "; "
              << range << ")\n";
  }
  std::cout << std::setw(kNameWidth) << "wantsol"
            << " 1 writes the .sol file, as -s does.\n";
}

// Pyomo's APPSI counts on exactly two lines, with Ipopt's words in the second.
std::string summary(const NlModel& model, const nlp::Outcome& outcome) {
  constexpr int kDigits = 15;
  const nlp::ModelAnswer& answer = outcome.answer;
  const cordon_result* result = answer.result.get();
  std::ostringstream text;
  text << solver_name() << ": " << cordon_status_name(answer.status) << "; objective "
       << std::setprecision(kDigits) << answer.objective << '\n'
       << outcome.ending.phrase << ". " << nlp::name_parts(nlp::text_finding(result, "reason"), model) << ' '
       << nlp::integer_finding(result, "iterations") << " iterations of "
       << nlp::text_finding(result, "method") << ", " << nlp::integer_finding(result, "evaluations")
       << " evaluations.";
  if (!answer.has_multipliers) text << " The duals are unknown, and given as 0.";
  if (model.objective_count() > 1)
    text << " Of " << model.objective_count() << " objectives, the first was used.";
  return text.str();
}

nlp::Outcome solve(NlModel& model, const Request& request) {
  using Layout = nlp::IpoptLog::Layout;
  model.require_supported();
  nlp::Settings settings;
  for (const auto& [name, value] : request.settings) settings.set(name, value);
  settings.read_options_file();
  settings.adapt(model);
  try {
    return nlp::run(model, settings,
                    request.is_for_ampl && !settings.has_own("print_log") ? Layout::ipopt : Layout::cordon);
  } catch (const nlp::Refusal& refusal) {
    const std::string culprit = refusal.code == CORDON_ERROR_START ? model.undefined_function() : "";
    if (culprit.empty()) throw;
    throw std::runtime_error(nlp::name_parts(culprit, model) + " has no value at the start");
  }
}

// A modelling system that finds no new .sol file may read an old one, so a refusal is written too.
nlp::Outcome solve_or_write_refusal(NlModel& model, const Request& request) {
  try {
    return solve(model, request);
  } catch (const std::runtime_error& error) {
    if (request.wants_solution)
      model.write_solution(solver_name() + ": " + error.what(), kRefusedCode, nullptr);
    throw;
  }
}

void answer(const Request& request) {
  NlFile file(request.model);
  run_with_stack(file.stack_bytes(), [&] {
    NlModel model(std::move(file));
    const nlp::Outcome outcome = solve_or_write_refusal(model, request);
    const std::string message = summary(model, outcome);
    if (!request.is_for_ampl) std::cout << message << '\n';
    if (request.wants_solution && !model.write_solution(message, outcome.ending.ampl_code, &outcome.answer))
      throw std::runtime_error("cannot write the .sol file beside " + request.model);
  });
}

void serve(const Request& request) {
  switch (request.task) {
    case Request::Task::solve:
      return answer(request);
    case Request::Task::list_options:
      return list_options();
    case Request::Task::show_usage:
      std::cout << kUsage;
      return;
    case Request::Task::show_interface_version:
      // Pyomo's newer interfaces take a program for Ipopt by these first two words.
      std::cout << "Ipopt 3.14.0 interface of ";
      [[fallthrough]];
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
    std::vector<std::string> environment;
    for (const char* name : {"ipopt_options", "cordon_options"}) {
      if (const char* text = std::getenv(name)) environment.emplace_back(text);
    }
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    cordon::ampl::serve(cordon::ampl::read_request(arguments, environment));
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::cerr << "cordon-ampl: " << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
