#include "subproblem/qp/slack_form.hpp"

namespace cordon {
namespace {

// A certificate's errors must be smaller, by this factor, than what it proves.
constexpr double kCertificateMargin = 1e7;

}  // namespace

SlackForm::SlackForm(const QuadraticProgram& program)
    : gradient(program.gradient.begin(), program.gradient.end()),
      lower(program.lower.begin(), program.lower.end()),
      upper(program.upper.begin(), program.upper.end()) {
  Coordinates entries;
  Vector values;
  const auto add = [&](Index i, Index j, double value) {
    if (value == 0) return;
    entries.add(i, j);
    values.push_back(value);
  };
  if (program.row_count() > 0)
    program.rows->for_each([&](Index i, Index j, Index slot) { add(i, j, program.rows->values()[slot]); });
  for (Index i = 0; i < program.row_count(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      const double limit = sign > 0 ? program.row_lower[i] : program.row_upper[i];
      if (std::isinf(program.penalty(i)) || std::isinf(limit)) continue;
      add(i, std::ssize(gradient), sign);
      gradient.push_back(program.penalty(i));
      lower.push_back(0);
      upper.push_back(kInfinity);
    }
  }
  Indices slots;
  rows = Matrix(SparseMatrix(compress(program.row_count(), std::ssize(gradient), entries, slots)));
  for (Index k = 0; k < entries.size(); ++k) rows.values()[slots[k]] = values[k];
  lower.insert(lower.end(), program.row_lower.begin(), program.row_lower.end());
  upper.insert(upper.end(), program.row_upper.begin(), program.row_upper.end());
  gradient.resize(lower.size());
}

// Every feasible w has t'w = 0 for t = (A'y, -y), which cannot be if t'w is positive all over the box.
bool proves_infeasible(const SlackForm& form, View y, View position, Span work) {
  if (y.empty()) return false;
  form.rows.apply_transposed(y, work.first(form.variable_count()));
  assign_scaled(work.subspan(form.variable_count()), -1, y);
  double least = 0;
  double doubt = 0;
  for (Index j = 0; j < std::ssize(work); ++j) {
    const double limit = work[j] > 0 ? form.lower[j] : form.upper[j];
    if (std::isinf(limit)) {
      doubt += std::abs(work[j]) * (1 + std::abs(position[j]));
    } else {
      least += work[j] * limit;
      doubt += kEpsilon * (std::abs(work[j]) + std::abs(work[j] * limit));
    }
  }
  return least > kCertificateMargin * doubt;
}

bool is_descending_ray(const SlackForm& form, const SymmetricMatrix* hessian, View direction, Span work) {
  const double descent = -dot(form.gradient, direction);
  if (!(descent > 0)) return false;
  // The length of the direction that the descent accounts for.
  const double length = descent / max_norm(form.gradient);
  const double allowed = length / kCertificateMargin;
  for (Index j = 0; j < std::ssize(direction); ++j) {
    if (std::abs(direction[j]) > allowed && std::isfinite(direction[j] > 0 ? form.upper[j] : form.lower[j]))
      return false;
  }
  const Span row_values = work.first(form.rows.rows());
  form.rows.apply(direction.first(form.variable_count()), row_values);
  add_scaled(row_values, -1, direction.subspan(form.variable_count()));
  if (max_norm(row_values) > allowed * max_norm(form.rows.values())) return false;
  if (hessian == nullptr) return true;
  const Index n = hessian->size();
  const double bend = hessian->curvature_along(direction.first(n), work.first(n));
  return bend <= square(allowed) * max_norm(hessian->values());
}

}  // namespace cordon
