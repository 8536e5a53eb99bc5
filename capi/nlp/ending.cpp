#include "nlp/ending.hpp"

#include <algorithm>
#include <cmath>

#include "cordon/ipopt/IpReturnCodes.h"

namespace cordon::nlp {
namespace {

Ending ending_of_stall(const cordon_result* result, const Settings& settings) {
  const double acceptable = settings.number("acceptable_tol", -1);
  const double violation = real_finding(result, "violation");
  const double stationarity = real_finding(result, "stationarity");
  if (violation <= std::min(acceptable, settings.number("acceptable_constr_viol_tol", 1e-2)) &&
      stationarity <= std::min({acceptable, settings.number("acceptable_dual_inf_tol", INFINITY),
                                settings.number("acceptable_compl_inf_tol", INFINITY)}))
    return {Solved_To_Acceptable_Level, 100, "Solved To Acceptable Level"};
  if (violation <= settings.number("constr_viol_tol", 1e-4))
    return {Search_Direction_Becomes_Too_Small, 500, "Search Direction is becoming Too Small"};
  return {Restoration_Failed, 500, "Restoration Failed"};
}

}  // namespace

Ending ending_of(const ModelAnswer& answer, const Settings& settings) {
  switch (answer.status) {
    case CORDON_CONVERGED:
      return {Solve_Succeeded, 0, "Optimal Solution Found"};
    case CORDON_INFEASIBLE:
      return {Infeasible_Problem_Detected, 200, "Problem may be infeasible"};
    case CORDON_UNBOUNDED:
      return {Diverging_Iterates, 300, "The problem might be unbounded"};
    case CORDON_ITERATION_LIMIT:
      return {Maximum_Iterations_Exceeded, 400, "Maximum Number of Iterations Exceeded"};
    case CORDON_EVALUATION_LIMIT:
      return {Maximum_Iterations_Exceeded, 401, "Maximum Number of Evaluations Exceeded"};
    case CORDON_TIME_LIMIT:
      if (settings.number("max_wall_time", INFINITY) < settings.number("max_cpu_time", INFINITY))
        return {Maximum_WallTime_Exceeded, 402, "Maximum Wallclock Time Exceeded"};
      return {Maximum_CpuTime_Exceeded, 402, "Maximum CPU Time Exceeded"};
    case CORDON_STOPPED:
      return {User_Requested_Stop, 500, "Stopped at the user's request"};
    default:
      return ending_of_stall(answer.result.get(), settings);
  }
}

}  // namespace cordon::nlp
