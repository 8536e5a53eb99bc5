// Runs every method, with every choice of its options, on the appendix problems of Sun and Yuan (2006), and
// prints a Markdown table for each class of problem. An argument keeps only the entries that contain it.
#include <iostream>

#include "support/catalogue.hpp"

namespace cordon::test {
namespace {

constexpr const char* kEvaluationLimit = "5000";

// Empty if the entry takes none of the problems.
std::string row_of(Entry entry, const ProblemClass& problems) {
  entry.settings["max_evaluations"] = kEvaluationLimit;
  int taken = 0;
  int solved = 0;
  double log_sum = 0;
  std::string failures;
  for (const Task& task : problems.tasks) {
    Client client(std::ssize(task.problem.start));
    task.pose(client);
    const Answer answer = client.solve(task.problem.start, entry.settings);
    if (answer.status == CORDON_ERROR_UNSUPPORTED) continue;
    ++taken;
    if (task.is_solved_by(answer)) {
      ++solved;
      log_sum += std::log(answer.real("evaluations"));
    } else {
      failures += (failures.empty() ? "" : ", ") + task.problem.name + " (" +
                  (answer.status == CORDON_CONVERGED ? "another stationary point"
                                                     : cordon_status_name(answer.status)) +
                  ")";
    }
  }
  if (taken == 0) return "";
  std::ostringstream row;
  row << "| `" << entry.label << "` | " << solved << " of " << taken << " | "
      << (solved > 0 ? std::to_string(std::lround(std::exp(log_sum / solved))) : "") << " | " << failures
      << " |\n";
  return row.str();
}

void print_tables(const std::string& filter) {
  std::cout << "Evaluations are the geometric mean over the solved problems, with at most "
            << kEvaluationLimit << " for each.\n";
  for (const ProblemClass& problems : problem_classes()) {
    std::cout << "\n### Problems: " << problems.name
              << "\n\n| Method | Solved | Evaluations | Not solved |\n|---|---|---|---|\n";
    for (const Entry& entry : all_entries()) {
      if (entry.label.find(filter) != std::string::npos) std::cout << row_of(entry, problems) << std::flush;
    }
  }
}

}  // namespace
}  // namespace cordon::test

int main(int count, char** arguments) { cordon::test::print_tables(count > 1 ? arguments[1] : ""); }
