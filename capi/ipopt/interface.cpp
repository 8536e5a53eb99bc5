// The functions of IpStdCInterface.h.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iomanip>
#include <sstream>

#include "ipopt/callback_model.hpp"
#include "ipopt/ipopt_iterate.hpp"
#include "nlp/run.hpp"

struct IpoptProblemInfo {
  cordon::ipopt::CallbackModel model;  // as the user gave it; a solve adapts a copy
  cordon::nlp::Settings settings = {};
  Intermediate_CB intermediate = nullptr;

  // While that callback runs.
  cordon::nlp::SparseModel* solved_model = nullptr;
  const std::function<cordon::nlp::ModelPoint()>* current_point = nullptr;
};

namespace cordon::ipopt {
namespace {

ApplicationReturnStatus status_for(int error) {
  switch (error) {
    case CORDON_ERROR_ARGUMENT:
      return Invalid_Problem_Definition;
    case CORDON_ERROR_OPTION:
    case CORDON_ERROR_UNSUPPORTED:
      return Invalid_Option;
    case CORDON_ERROR_START:
      return Invalid_Number_Detected;
    case CORDON_ERROR_CALLBACK:
      return NonIpopt_Exception_Thrown;
    case CORDON_ERROR_MEMORY:
      return Insufficient_Memory;
    default:
      return Internal_Error;
  }
}

// The interface has no other place for the cause of a failure than standard error.
template <class Work>
ApplicationReturnStatus attempt(const char* function, Work work) {
  const auto report = [&](const char* cause, ApplicationReturnStatus status) {
    std::fprintf(stderr, "Cordon error: %s: %s\n", function, cause);
    return status;
  };
  try {
    work();
    return Solve_Succeeded;
  } catch (const nlp::Refusal& refusal) {
    return report(refusal.what(), status_for(refusal.code));
  } catch (const std::bad_alloc&) {
    return report("out of memory", Insufficient_Memory);
  } catch (const std::exception& error) {
    return report(error.what(), NonIpopt_Exception_Thrown);
  }
}

void require(bool condition, const char* cause) {
  if (!condition) throw nlp::Refusal(CORDON_ERROR_ARGUMENT, cause);
}

template <class Work>
bool succeeds(const char* function, IpoptProblem problem, Work work) {
  return attempt(function, [&] {
           require(problem != nullptr, "the problem is null");
           work();
         }) == Solve_Succeeded;
}

nlp::Reals copy_of(const double* values, std::int64_t count) {
  return values != nullptr ? nlp::Reals(values, values + count) : nlp::Reals();
}

void write(const nlp::Reals& values, double* out) {
  if (out != nullptr) std::ranges::copy(values, out);
}

bool add_option(const char* function, IpoptProblem problem, const char* name, const auto& value) {
  return succeeds(function, problem, [&] {
    require(name != nullptr, "the name is null");
    std::ostringstream text;
    text.imbue(std::locale::classic());
    if constexpr (std::is_pointer_v<std::remove_cvref_t<decltype(value)>>)
      require(value != nullptr, "the value is null");
    text << std::setprecision(std::numeric_limits<double>::max_digits10) << value;
    problem->settings.set(name, text.str());
  });
}

nlp::Multipliers read_multipliers(const nlp::SparseModel& model, const double* rows, const double* lower,
                                  const double* upper) {
  nlp::Multipliers multipliers{copy_of(rows, model.row_count()), copy_of(upper, model.variable_count())};
  if (lower == nullptr) return multipliers;
  multipliers.bounds.resize(model.variable_count());
  for (std::int64_t j = 0; j < model.variable_count(); ++j) multipliers.bounds[j] -= lower[j];
  return multipliers;
}

// Ipopt has 0 for what does not apply.
nlp::Observer observer_for(IpoptProblemInfo& problem, nlp::SparseModel& model, UserDataPtr user) {
  if (problem.intermediate == nullptr) return {};
  return [&problem, &model, user](const nlp::Iteration& at, const std::function<nlp::ModelPoint()>& point) {
    const auto known = [](double value) { return std::isnan(value) ? 0 : value; };
    const double share = at.is_accepted ? 1 : 0;
    const auto forget = [](IpoptProblemInfo* info) { info->current_point = nullptr; };
    const std::unique_ptr<IpoptProblemInfo, decltype(forget)> during_call(&problem);
    problem.solved_model = &model;
    problem.current_point = &point;
    return problem.intermediate == nullptr ||
           problem.intermediate(RegularMode, static_cast<ipindex>(at.number), at.objective, at.violation,
                                at.stationarity, known(at.barrier), known(at.step_length), 0, share, share,
                                static_cast<ipindex>(at.trials), user);
  };
}

nlp::ModelPoint current_point(const IpoptProblemInfo& problem, ipindex n, ipindex m) {
  require(problem.current_point != nullptr, "it may only be called from the intermediate callback");
  require(n == problem.model.variable_count() && m == problem.model.row_count(),
          "n and m are not the problem's");
  return (*problem.current_point)();
}

}  // namespace
}  // namespace cordon::ipopt

using namespace cordon::ipopt;
namespace nlp = cordon::nlp;

IpoptProblem CreateIpoptProblem(ipindex n, ipnumber* x_L, ipnumber* x_U, ipindex m, ipnumber* g_L,
                                ipnumber* g_U, ipindex jacobian_count, ipindex hessian_count,
                                ipindex index_style, Eval_F_CB eval_f, Eval_G_CB eval_g,
                                Eval_Grad_F_CB eval_grad_f, Eval_Jac_G_CB eval_jac_g, Eval_H_CB eval_h) {
  IpoptProblem problem = nullptr;
  attempt(__func__, [&] {
    require(n > 0 && m >= 0 && jacobian_count >= 0 && hessian_count >= 0,
            "n must be positive, and no count negative");
    require(x_L != nullptr && x_U != nullptr, "x_L or x_U is null");
    require(eval_f != nullptr && eval_grad_f != nullptr, "eval_f or eval_grad_f is null");
    require(m > 0 || jacobian_count == 0, "the Jacobian has entries, but m is 0");
    require(m == 0 || (g_L != nullptr && g_U != nullptr), "g_L or g_U is null");
    require(m == 0 || (eval_g != nullptr && eval_jac_g != nullptr), "eval_g or eval_jac_g is null");
    require(index_style == 0 || index_style == 1, "index_style must be 0 or 1");
    CallbackModel model(
        {eval_f, eval_g, eval_grad_f, eval_jac_g, eval_h, jacobian_count, hessian_count, index_style});
    model.start.resize(n);
    model.lower = copy_of(x_L, n);
    model.upper = copy_of(x_U, n);
    model.row_lower = copy_of(g_L, m);
    model.row_upper = copy_of(g_U, m);
    model.has_hessian = eval_h != nullptr;
    nlp::Settings settings;
    settings.set("acceptable_tol", "1e-6");  // Ipopt's default
    problem = new IpoptProblemInfo{std::move(model), std::move(settings)};
  });
  return problem;
}

void FreeIpoptProblem(IpoptProblem problem) { delete problem; }

bool AddIpoptStrOption(IpoptProblem problem, char* name, char* value) {
  return add_option(__func__, problem, name, value);
}

bool AddIpoptNumOption(IpoptProblem problem, char* name, ipnumber value) {
  return add_option(__func__, problem, name, value);
}

bool AddIpoptIntOption(IpoptProblem problem, char* name, ipindex value) {
  return add_option(__func__, problem, name, value);
}

bool OpenIpoptOutputFile(IpoptProblem problem, char* path, int print_level) {
  return succeeds(__func__, problem, [&] {
    require(path != nullptr && std::ofstream(path).is_open(), "the file cannot be written");
    problem->settings.set("file_print_level", std::to_string(print_level));
    problem->settings.set("output_file", path);
    problem->settings.set("file_append", "yes");  // it stays open from one solve to the next
  });
}

bool SetIpoptProblemScaling(IpoptProblem problem, ipnumber f_factor, ipnumber* x_factors,
                            ipnumber* g_factors) {
  return succeeds(__func__, problem, [&] {
    CallbackModel& model = problem->model;
    model.factors = {f_factor, copy_of(x_factors, model.variable_count()),
                     copy_of(g_factors, model.row_count())};
  });
}

bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB callback) {
  return succeeds(__func__, problem, [&] { problem->intermediate = callback; });
}

ApplicationReturnStatus IpoptSolve(IpoptProblem problem, ipnumber* x, ipnumber* g, ipnumber* f,
                                   ipnumber* mult_g, ipnumber* mult_x_L, ipnumber* mult_x_U,
                                   UserDataPtr user) {
  ApplicationReturnStatus ending = Internal_Error;
  const ApplicationReturnStatus failure = attempt(__func__, [&] {
    require(problem != nullptr && x != nullptr, "the problem or x is null");
    nlp::Settings settings = problem->settings;
    settings.read_options_file();
    CallbackModel model = problem->model;
    model.start = copy_of(x, model.variable_count());
    if (settings.word("warm_start_init_point") == "yes")
      model.warm_start = read_multipliers(model, mult_g, mult_x_L, mult_x_U);
    settings.adapt(model);
    model.connect(user);
    const nlp::Outcome outcome =
        nlp::run(model, settings, nlp::IpoptLog::Layout::ipopt, observer_for(*problem, model, user));
    const IpoptIterate answer(model, outcome.answer, false);
    write(answer.x, x);
    write(answer.rows, g);
    write({outcome.answer.objective}, f);
    write(answer.row_multipliers, mult_g);
    write(answer.lower_multipliers, mult_x_L);
    write(answer.upper_multipliers, mult_x_U);
    ending = static_cast<ApplicationReturnStatus>(outcome.ending.ipopt_code);
  });
  return failure != Solve_Succeeded ? failure : ending;
}

bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, ipindex n, ipnumber* x, ipnumber* z_L,
                            ipnumber* z_U, ipindex m, ipnumber* g, ipnumber* lambda) {
  return succeeds(__func__, problem, [&] {
    const nlp::ModelPoint point = current_point(*problem, n, m);
    const IpoptIterate iterate(*problem->solved_model, point, scaled);
    write(iterate.x, x);
    write(iterate.lower_multipliers, z_L);
    write(iterate.upper_multipliers, z_U);
    write(iterate.rows, g);
    write(iterate.row_multipliers, lambda);
  });
}

bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, ipindex n, ipnumber* x_L_violation,
                               ipnumber* x_U_violation, ipnumber* x_L_complementarity,
                               ipnumber* x_U_complementarity, ipnumber* gradient, ipindex m,
                               ipnumber* g_violation, ipnumber* g_complementarity) {
  return succeeds(__func__, problem, [&] {
    const nlp::ModelPoint point = current_point(*problem, n, m);
    const IpoptViolations violations(*problem->solved_model, point, scaled);
    if (gradient != nullptr) write(lagrangian_gradient(*problem->solved_model, point, scaled), gradient);
    write(nlp::Reals(n), x_L_violation);
    write(nlp::Reals(n), x_U_violation);
    write(violations.lower_complementarity, x_L_complementarity);
    write(violations.upper_complementarity, x_U_complementarity);
    write(violations.row_violations, g_violation);
    write(violations.row_complementarity, g_complementarity);
  });
}

void GetIpoptVersion(int* major, int* minor, int* release) {
  if (major != nullptr) *major = IPOPT_VERSION_MAJOR;
  if (minor != nullptr) *minor = IPOPT_VERSION_MINOR;
  if (release != nullptr) *release = IPOPT_VERSION_RELEASE;
}
