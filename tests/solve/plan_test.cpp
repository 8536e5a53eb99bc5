#include "solve/plan.hpp"

#include <filesystem>
#include <fstream>
#include <sstream>

#include "hardening/trials.hpp"
#include "solve/option_use.hpp"
#include "solve/registry.hpp"
#include "support/catalogue.hpp"

namespace cordon::test {
namespace {

TEST(Plan, IsTheTableInTheManual) {
  std::stringstream page;
  page << std::ifstream(std::filesystem::path(__FILE__).parent_path() / "../../docs/architecture.md").rdbuf();
  EXPECT_NE(page.str().find(describe_plans()), std::string::npos) << describe_plans();
}

TEST(Plan, TheLogAndTheResultSayWhichStagesRanAndWhy) {
  Client client(2);
  std::string log;
  client.configure = [&](cordon_options* options) {
    must(cordon_options_set_log(
        options, [](const char* line, void* user) { *static_cast<std::string*>(user) += line; }, &log));
  };
  const Answer answer = pose_objective(client, rosenbrock, Given::nothing)
                            .solve({-1.2, 1}, {{"centering", "0.5"}, {"max_restarts", "3"}});
  const std::string second = "trust_region, from the best end, after the final resolution";
  EXPECT_EQ(answer.text("stages"), "interpolation, from the start\n" + second);
  EXPECT_NE(log.find("Stage 2: " + second), std::string::npos) << log;
  EXPECT_EQ(answer.text("unused_options"), "centering");
  EXPECT_NE(log.find("no method used: centering"), std::string::npos) << log;
}

TEST(OptionUse, EveryOptionHasAUser) {
  for (const Option* option : registry().options()) EXPECT_NE(name_users(*option), "") << option->name;
}

// The last choice, or a number beside the usual one.
String other_value(const Option& option) {
  if (option.type == OptionType::choice) return option.format(option.highest);
  if (option.type == OptionType::boolean) return option.format(1 - option.initial);
  return option.format(option.type == OptionType::integer ? option.initial + 3
                                                          : std::clamp(0.3, option.lowest, option.highest));
}

TEST(OptionUse, AnOptionThatIsReportedAsUnusedChangesNothing) {
  for (const Method* method : registry().methods()) {
    const Settings plain{{"method", std::string(method->name)}, {"max_iterations", "6"}};
    Settings changed = plain;
    std::string unused;
    for (const Option* option : registry().options()) {
      // These choose among methods, which may refuse them.
      const bool may_be_refused = option->name == "curvature" || option->name == "radius_rule" ||
                                  option->name == "residual_curvature";
      if (uses(*method, *option) || may_be_refused) continue;
      changed[std::string(option->name)] = other_value(*option);
      unused += (unused.empty() ? "" : ", ") + std::string(option->name);
    }
    for (const ProblemClass& problems : problem_classes()) {
      const Task& task = problems.tasks.front();
      Client client(std::ssize(task.problem.start));
      task.pose(client);
      const Answer before = client.solve(task.problem.start, plain);
      if (before.status < 0 || before.text("stages").find('\n') != std::string::npos) continue;
      const Answer after = client.solve(task.problem.start, changed);
      ASSERT_TRUE(have_same_bits(bits_of(before), bits_of(after))) << method->name << ": " << after.why();
      EXPECT_EQ(after.text("unused_options"), unused) << method->name;
    }
  }
}

}  // namespace
}  // namespace cordon::test
