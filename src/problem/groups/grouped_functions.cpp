#include "problem/groups/grouped_functions.hpp"

#include "problem/groups/grouped_loss.hpp"
#include "problem/status.hpp"

namespace cordon {
namespace {

// Differences of local gradients take four of them for each input. Beyond this, secants are the better buy.
constexpr Index kMostInputsOfDifferencedHessian = 20;

Index triangle_entries(const BlockTable& table) {
  return table.blocks * table.inputs * (table.inputs + 1) / 2;
}

// The first `count` entries, which the span then drops.
Span take_first(Span& values, Index count) {
  return std::exchange(values, values.subspan(count)).first(count);
}

// The rounding of a plain sum grows with its length, and would look like noise in the cost (Kahan 1965).
double compensated_sum(View terms) {
  double sum = 0;
  double lost = 0;
  for (const double term : terms) {
    const double corrected = term - lost;
    const double before = std::exchange(sum, sum + corrected);
    lost = (sum - before) - corrected;
  }
  return sum;
}

void refuse_products(bool are_given, const char* matrix) {
  if (are_given)
    fail(Fault::unsupported, "groups add to ", matrix,
         " as a matrix, so the callbacks' part cannot be given only by products");
}

}  // namespace

GroupedFunctions::GroupedFunctions(const Problem& problem, Index threads)
    : groups_(problem.groups),
      objective_(problem.objective),
      residuals_(problem.residuals),
      constraints_(problem.constraints),
      evaluator_(problem.bounds, threads) {}

template <class Visit>
int GroupedFunctions::for_each(Kind kind, Visit visit) const {
  Index first_row = 0;
  for (const Group& group : groups_) {
    if (group.kind != kind) continue;
    if (const int code = visit(group, first_row); code != CORDON_OK) return code;
    first_row += group.new_rows();
  }
  return CORDON_OK;
}

int GroupedFunctions::add_objective(View x, double& value) {
  return for_each(Kind::objective, [&](const Group& group, Index) {
    terms_.resize(group.outputs());
    const int code = evaluator_.find_values(group, x, terms_);
    value += compensated_sum(terms_);
    return code;
  });
}

int GroupedFunctions::add_gradient(View x, Span gradient) {
  return for_each(Kind::objective, [&](const Group& group, Index) {
    const BlockTable& table = *group.table;
    terms_.resize(table.entries());
    const int code = evaluator_.find_jacobians(group, x, terms_);
    for (Index block = 0, k = 0; block < table.blocks; ++block) {
      for (Index output = 0; output < table.outputs; ++output) {
        for (Index i = 0; i < table.inputs; ++i) gradient[table.variables_of(block)[i]] += terms_[k++];
      }
    }
    return code;
  });
}

int GroupedFunctions::find_rows(Kind kind, View x, Span values) {
  const int code = for_each(kind, [&](const Group& group, Index first_row) {
    if (!group.rows) return evaluator_.find_values(group, x, values.subspan(first_row, group.outputs()));
    terms_.resize(group.outputs());
    const int own_code = evaluator_.find_values(group, x, terms_);
    for (Index k = 0; k < group.outputs(); ++k) values[(*group.rows)[k]] += terms_[k];
    return own_code;
  });
  return code == CORDON_OK && own(kind).size > 0 ? own(kind).values(x, values.last(own(kind).size)) : code;
}

int GroupedFunctions::find_jacobian(Kind kind, View x, Span values) {
  const int code = for_each(kind, [&](const Group& group, Index) {
    return evaluator_.find_jacobians(group, x, take_first(values, group.table->entries()));
  });
  return code == CORDON_OK && own(kind).size > 0 ? own(kind).jacobian(x, values) : code;
}

int GroupedFunctions::find_hessians(Kind kind, View x, double objective_weight, View multipliers,
                                    Span& values) {
  return for_each(kind, [&](const Group& group, Index first_row) {
    const Span hessians = take_first(values, triangle_entries(*group.table));
    terms_.assign(group.outputs(), objective_weight);
    for (Index k = 0; k < group.outputs() && kind != Kind::objective; ++k)
      terms_[k] = multipliers[group.rows ? (*group.rows)[k] : first_row + k];
    return max_norm(terms_) > 0 ? evaluator_.find_hessians(group, x, terms_, hessians) : CORDON_OK;
  });
}

// Plain blocks need no coordinates, which would take twice the memory of their values.
Layout GroupedFunctions::jacobian_layout(Kind kind, Index n) {
  const VectorFunction& rest = own(kind);
  const Index rows = rows_of_groups(groups_, kind);
  BlockPattern blocks{.cols = n};
  Indices row_of;
  for_each(kind, [&](const Group& group, Index) { return blocks.append(group.table), CORDON_OK; });
  if (blocks.rows == rows && rest.size == 0)
    return Layout(make_recycled<const BlockPattern>(std::move(blocks)));

  for_each(kind, [&](const Group& group, Index first_row) {
    for (Index k = 0; k < group.outputs(); ++k)
      row_of.push_back(group.rows ? (*group.rows)[k] : first_row + k);
    return CORDON_OK;
  });
  Coordinates entries;
  blocks.for_each([&](Index output, Index j, Index) { entries.add(row_of[output], j); });
  rest.jacobian_layout.value_or(Layout(rest.size, n)).for_each([&](Index i, Index j, Index) {
    entries.add(rows + i, j);
  });
  return {rows + rest.size, n, std::move(entries)};
}

Layout GroupedFunctions::hessian_layout(std::initializer_list<Kind> kinds, Index n,
                                        const HessianTerm* own) const {
  Coordinates entries;
  const auto add = [&](Index i, Index j, Index = 0) { entries.add(std::max(i, j), std::min(i, j)); };
  for (const Kind kind : kinds) {
    for_each(kind, [&](const Group& group, Index) {
      for (Index block = 0; block < group.table->blocks; ++block) {
        const BlockTable::Int* variables = group.table->variables_of(block);
        for (Index i = 0; i < group.table->inputs; ++i) {
          for (Index j = 0; j <= i; ++j) add(variables[i], variables[j]);
        }
      }
      return CORDON_OK;
    });
  }
  if (own != nullptr) own->layout->for_each(add);
  return {n, n, std::move(entries)};
}

namespace {

// A dense matrix has both triangles, of which only one may be added to the groups' entries.
int find_own_hessian(const HessianTerm& term, View x, double objective_weight, View multipliers,
                     Span values) {
  const int code = term.values(x, objective_weight, multipliers, values);
  if (term.layout->is_dense())
    term.layout->for_each([&](Index i, Index j, Index k) { values[k] = i < j ? 0 : values[k]; });
  return code;
}

}  // namespace

void GroupedFunctions::pose_objective(Problem& problem) {
  Objective& f = problem.objective;
  const bool has_gradient = !objective_.is_given() || objective_.has_gradient();
  if (objective_.value || !objective_.is_given()) {
    f.value = [this](View x, Span value) {
      const int code = objective_.value ? objective_.value(x, value) : CORDON_OK;
      return code == CORDON_OK ? add_objective(x, value[0]) : code;
    };
  }
  if (objective_.gradient || (has_gradient && !objective_.is_given())) {
    f.gradient = [this](View x, Span gradient) {
      const int code = objective_.gradient ? objective_.gradient(x, gradient) : CORDON_OK;
      return code == CORDON_OK ? add_gradient(x, gradient) : code;
    };
  }
  if (!objective_.value_and_gradient) return;
  f.value_and_gradient = [this](View x, double& value, Span gradient) {
    int code = objective_.value_and_gradient(x, value, gradient);
    if (code == CORDON_OK) code = add_objective(x, value);
    return code == CORDON_OK ? add_gradient(x, gradient) : code;
  };
}

void GroupedFunctions::pose_rows(Kind kind, Index n, VectorFunction& function) {
  const VectorFunction& rest = own(kind);
  refuse_products(rest.has_only_products(), "the Jacobian");
  function = {.size = rows_of_groups(groups_, kind) + rest.size,
              .values = [this, kind](View x, Span values) { return find_rows(kind, x, values); },
              .jacobian_layout = jacobian_layout(kind, n)};
  if (rest.size == 0 || rest.jacobian)
    function.jacobian = [this, kind](View x, Span values) { return find_jacobian(kind, x, values); };
}

// Gauss-Newton needs none, so the residuals' curvature is never differenced here.
void GroupedFunctions::pose_residual_hessian(Problem& problem) {
  const bool has_own = residuals_.size > 0;
  const auto lacks_it = [](const Group& group) { return group.kind == Kind::residuals && group.order < 2; };
  if (std::ranges::any_of(groups_, lacks_it) || (has_own && !residuals_.hessian.values)) return;
  problem.residuals.hessian.layout =
      hessian_layout({Kind::residuals}, problem.n, has_own ? &residuals_.hessian : nullptr);
  problem.residuals.hessian.values = [this](View x, double, View weights, Span values) {
    const int code = find_hessians(Kind::residuals, x, 0, weights, values);
    if (code != CORDON_OK || residuals_.size == 0) return code;
    return find_own_hessian(residuals_.hessian, x, 0, weights.last(residuals_.size), values);
  };
}

void GroupedFunctions::pose_lagrangian_hessian(Problem& problem) {
  if (constraints_.size > 0 || constraints_.hessian.is_given()) {
    own_hessian_ = &constraints_.hessian;
  } else if (objective_.is_given()) {
    own_hessian_ = &objective_.hessian;
  }
  problem.objective.hessian = problem.constraints.hessian = {};
  refuse_products(own_hessian_ != nullptr && own_hessian_->product && !own_hessian_->layout, "the Hessian");
  const auto is_too_wide = [](const Group& group) {
    return group.kind != Kind::residuals && group.order < 2 &&
           group.table->inputs > kMostInputsOfDifferencedHessian;
  };
  if (std::ranges::any_of(groups_, is_too_wide) || (own_hessian_ != nullptr && !own_hessian_->layout)) return;

  const bool is_lagrangian = problem.constraints.size > 0 || own_hessian_ == &constraints_.hessian;
  HessianTerm& term = is_lagrangian ? problem.constraints.hessian : problem.objective.hessian;
  term.layout = hessian_layout({Kind::objective, Kind::constraints}, problem.n, own_hessian_);
  if (own_hessian_ != nullptr && !own_hessian_->values) return;
  const auto find = [this](View x, double objective_weight, View multipliers, Span values) {
    int code = find_hessians(Kind::objective, x, objective_weight, {}, values);
    if (code == CORDON_OK) code = find_hessians(Kind::constraints, x, 0, multipliers, values);
    if (code != CORDON_OK || own_hessian_ == nullptr) return code;
    code = find_own_hessian(*own_hessian_, x, objective_weight, multipliers.last(constraints_.size), values);
    if (own_hessian_ == &objective_.hessian) scale(values, objective_weight);
    return code;
  };
  term.values = find;
  if (!is_lagrangian)
    term.values = [find](View x, double, View, Span values) { return find(x, 1, {}, values); };
}

void GroupedFunctions::pose(Problem& problem) {
  if (problem.batch)
    fail(Fault::unsupported, "a batch callback cannot evaluate groups; the option threads spreads them");
  if (has(Kind::objective)) pose_objective(problem);
  if (has(Kind::residuals)) {
    pose_rows(Kind::residuals, problem.n, problem.residuals);
    pose_residual_hessian(problem);
    if (auto loss = make_grouped_loss(groups_, problem.named_loss, residuals_.size))
      problem.named_loss = std::move(loss);
  }
  if (has(Kind::constraints)) {
    pose_rows(Kind::constraints, problem.n, problem.constraints);
    Box limits;
    for_each(Kind::constraints, [&](const Group& group, Index first_row) {
      return limits = limits.followed_by(first_row, group.limits, group.new_rows()), CORDON_OK;
    });
    problem.constraint_limits = limits.followed_by(problem.constraints.size - constraints_.size,
                                                   problem.constraint_limits, constraints_.size);
  }
  if (has(Kind::objective) || has(Kind::constraints)) pose_lagrangian_hessian(problem);
  problem.groups.clear();
}

}  // namespace cordon
