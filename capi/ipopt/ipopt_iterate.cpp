#include "ipopt/ipopt_iterate.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::ipopt {
namespace {

class AppliedFactors {
 public:
  AppliedFactors(const nlp::SparseModel& model, bool is_scaled)
      : factors_(is_scaled ? model.factors : nlp::Factors()) {}

  double objective() const { return factors_.objective; }
  double variable(std::size_t j) const { return factors_.variables.empty() ? 1 : factors_.variables[j]; }
  double row(std::size_t i) const { return factors_.rows.empty() ? 1 : factors_.rows[i]; }

 private:
  nlp::Factors factors_;
};

// A negative factor of the objective turns the multipliers' signs round.
bool is_at_upper(const nlp::SparseModel& model, double multiplier) {
  return multiplier * model.factors.objective > 0;
}

// The multiplier's size times the distance to the limit that it belongs to.
double complementarity(const nlp::SparseModel& model, double multiplier, double lower, double value,
                       double upper) {
  const double slack = is_at_upper(model, multiplier) ? upper - value : value - lower;
  return std::isfinite(slack) ? std::abs(multiplier) * slack : 0;
}

}  // namespace

IpoptIterate::IpoptIterate(const nlp::SparseModel& model, const nlp::ModelPoint& point, bool is_scaled) {
  const AppliedFactors factors(model, is_scaled);
  for (std::size_t j = 0; j < point.x.size(); ++j) {
    const double given = point.multipliers.bounds[j];
    const double z = given * factors.objective() / factors.variable(j);
    x.push_back(point.x[j] * factors.variable(j));
    lower_multipliers.push_back(is_at_upper(model, given) || z == 0 ? 0 : -z);
    upper_multipliers.push_back(is_at_upper(model, given) ? z : 0);
  }
  for (std::size_t i = 0; i < point.rows.size(); ++i) {
    rows.push_back(point.rows[i] * factors.row(i));
    row_multipliers.push_back(point.multipliers.rows[i] * factors.objective() / factors.row(i));
  }
}

IpoptViolations::IpoptViolations(const nlp::SparseModel& model, const nlp::ModelPoint& point,
                                 bool is_scaled) {
  const AppliedFactors factors(model, is_scaled);
  const double weight = std::abs(factors.objective());
  for (std::size_t j = 0; j < point.x.size(); ++j) {
    const double z = point.multipliers.bounds[j];
    const double product = weight * complementarity(model, z, model.lower[j], point.x[j], model.upper[j]);
    lower_complementarity.push_back(is_at_upper(model, z) ? 0 : product);
    upper_complementarity.push_back(is_at_upper(model, z) ? product : 0);
  }
  for (std::size_t i = 0; i < point.rows.size(); ++i) {
    const double lower = model.row_lower[i];
    const double upper = model.row_upper[i];
    row_violations.push_back(factors.row(i) * std::max({0.0, lower - point.rows[i], point.rows[i] - upper}));
    row_complementarity.push_back(
        weight * complementarity(model, point.multipliers.rows[i], lower, point.rows[i], upper));
  }
}

nlp::Reals lagrangian_gradient(nlp::SparseModel& model, const nlp::ModelPoint& point, bool is_scaled) {
  const nlp::Pattern& pattern = model.jacobian_pattern;
  nlp::Reals gradient(point.x.size());
  nlp::Reals slopes(pattern.size());
  if (!model.has_gradient || !model.has_jacobian || !model.gradient(point.x.data(), gradient.data()) ||
      !model.jacobian(point.x.data(), slopes))
    throw nlp::Refusal(CORDON_ERROR_CALLBACK, "the callbacks give no derivatives at this point");
  for (std::int64_t k = 0; k < pattern.size(); ++k)
    gradient[pattern.cols[k]] += slopes[k] * point.multipliers.rows[pattern.rows[k]];
  const AppliedFactors factors(model, is_scaled);
  for (std::size_t j = 0; j < gradient.size(); ++j)
    gradient[j] = (gradient[j] + point.multipliers.bounds[j]) * factors.objective() / factors.variable(j);
  return gradient;
}

}  // namespace cordon::ipopt
