// What every method owes its users, whatever its options. The methods and choices come from the registry.
#include <set>

#include "known_failures.hpp"
#include "support/catalogue.hpp"

namespace cordon::test {
namespace {

Answer attempt(const Task& task, Settings settings, const Settings& more,
               const std::function<int(Index call)>& code_of_call = {}) {
  Client client(std::ssize(task.problem.start));
  task.pose(client);
  client.code_of_call = code_of_call;
  for (const auto& [name, value] : more) settings[name] = value;
  return client.solve(task.problem.start, settings);
}

const std::vector<ProblemClass>& all_classes() {
  static const std::vector<ProblemClass> classes = problem_classes();
  return classes;
}

// The problems of the class of which the entry takes the most. A refusal must explain itself, and leave x
// alone.
std::vector<const Task*> tasks_of(const Entry& entry) {
  std::vector<const Task*> most;
  for (const ProblemClass& problems : all_classes()) {
    std::vector<const Task*> taken;
    for (const Task& task : problems.tasks) {
      const Answer answer = attempt(task, entry.settings, {{"max_evaluations", "1"}});
      if (answer.status != CORDON_ERROR_UNSUPPORTED) {
        taken.push_back(&task);
        continue;
      }
      EXPECT_EQ(answer.x, task.problem.start);
      EXPECT_NE(answer.why().find('"'), std::string::npos) << answer.why();
    }
    if (taken.size() > most.size() || is_class_of(entry.label, problems.name)) most = taken;
    if (is_class_of(entry.label, problems.name)) break;
  }

  return most;
}

void expect_limits_hold(const Entry& entry, const Task& task) {
  const Answer two_points = attempt(task, entry.settings, {{"max_evaluations", "2"}});
  EXPECT_EQ(two_points.status, CORDON_EVALUATION_LIMIT);
  EXPECT_EQ(two_points.count("evaluations"), 2);
  const Answer no_step = attempt(task, entry.settings, {{"max_iterations", "0"}});
  EXPECT_EQ(no_step.status, CORDON_ITERATION_LIMIT);
  EXPECT_EQ(no_step.count("iterations"), 0);
  EXPECT_EQ(attempt(task, entry.settings, {{"max_seconds", "0"}}).status, CORDON_TIME_LIMIT);
}

void expect_callbacks_are_obeyed(const Entry& entry, const Task& task) {
  constexpr Index kCall = 7;
  Index last = 0;
  const auto returning = [&](int code) {
    return [&last, code](Index call) { return (last = call) == kCall ? code : CORDON_OK; };
  };
  EXPECT_EQ(attempt(task, entry.settings, {}, returning(CORDON_STOP)).status, CORDON_STOPPED);
  EXPECT_EQ(last, kCall);
  const Answer broken = attempt(task, entry.settings, {}, returning(-1));
  EXPECT_EQ(broken.status, CORDON_ERROR_CALLBACK);
  EXPECT_EQ(broken.x, task.problem.start);
}

// One undefined point is stepped around. When all later ones are, a point still comes back, and no success.
void expect_undefined_points_are_survived(const Entry& entry, const Task& task) {
  constexpr Index kCallsAtStart = 8;
  const Answer once = attempt(task, entry.settings, {{"max_evaluations", kConformanceEvaluations}},
                              [](Index call) { return call == 7 ? CORDON_UNDEFINED : CORDON_OK; });
  EXPECT_TRUE(task.is_solved_by(once)) << once.why();
  if (is_known_failure(entry.label, "callbacks that fail for good")) return;
  const Answer always = attempt(task, entry.settings, {{"max_evaluations", "300"}}, [](Index call) {
    return call > kCallsAtStart ? CORDON_UNDEFINED : CORDON_OK;
  });
  EXPECT_GT(always.status, CORDON_CONVERGED) << always.why();
  EXPECT_TRUE(all_finite(always.x));
}

// A success away from the known minima must be at a stationary point, where a sound method finds nothing to
// gain within a small box. No problem here is unbounded or infeasible.
bool is_truthful(const Task& task, const Answer& answer) {
  if (answer.status != CORDON_CONVERGED)
    return answer.status != CORDON_UNBOUNDED && answer.status != CORDON_INFEASIBLE;
  if (task.is_solved_by(answer)) return true;
  constexpr double kNear = 1e-4;
  Vector lower = answer.x;
  Vector upper = answer.x;
  for (double& limit : lower) limit -= kNear;
  for (double& limit : upper) limit += kNear;
  Client client(std::ssize(answer.x));
  task.pose(client);
  const Answer nearby = client.bounds(lower, upper).solve(answer.x);
  return task.problem.violation(answer.x) < 1e-7 &&
         nearby.real("objective") > answer.real("objective") - 1e-3 * kNear;
}

class Conformance : public testing::TestWithParam<Entry> {};

TEST_P(Conformance, SolvesItsClassAndKeepsTheRules) {
  const Entry& entry = GetParam();
  SCOPED_TRACE(entry.label);

  const std::vector<const Task*> tasks = tasks_of(entry);
  // The rules are tried on the first problem that lasts long enough to be interrupted.
  constexpr Index kLongEnough = 8;
  const Task* long_task = nullptr;
  for (const Task* task : tasks) {
    const Answer answer = attempt(*task, entry.settings, {{"max_evaluations", kConformanceEvaluations}});
    if (is_known_failure(entry.label, task->problem.name)) {
      EXPECT_TRUE(is_truthful(*task, answer)) << task->problem.name << ": " << answer.why();
      continue;
    }
    if (long_task == nullptr && answer.result && answer.count("evaluations") >= kLongEnough) long_task = task;
    EXPECT_TRUE(task->is_solved_by(answer)) << task->problem.name << ": " << answer.why();
  }
  if (is_known_failure(entry.label, "any")) return;
  ASSERT_NE(long_task, nullptr);
  expect_limits_hold(entry, *long_task);
  expect_callbacks_are_obeyed(entry, *long_task);
  expect_undefined_points_are_survived(entry, *long_task);
}

INSTANTIATE_TEST_SUITE_P(Registry, Conformance, testing::ValuesIn(all_entries()));

TEST(Catalogue, WalksEveryChoiceOfEveryFamily) {
  // The last needs groups, whose own tests walk it.
  std::set<std::string> walked{"method", "algebra", "differences", "reduced_system"};
  for (const auto& [method, options] : options_of_methods()) walked.insert(options.begin(), options.end());
  for (const auto& [option, choices] : choices_of_options())
    EXPECT_TRUE(walked.contains(option)) << "add " << option << " to options_of_methods";
}

}  // namespace
}  // namespace cordon::test
