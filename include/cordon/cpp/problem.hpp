// The problem, and the calls that solve it.
#pragma once

#include "groups.hpp"
#include "options.hpp"

namespace cordon {
inline namespace v1 {

// Each setter is the C call of the same name. A matrix without a pattern is dense, by rows; a pattern without
// a callback asks for coloured differences. Threads may share a const Problem, if its callbacks allow that.
class Problem : public detail::Handle<cordon_problem, cordon_problem_destroy> {
 public:
  explicit Problem(Index n) : Handle(cordon_problem_create, n), n_(n) {}

  Index size() const { return n_; }

  // ---- The objective and the variables ----

  Problem& set_objective(const ScalarFunction& objective) {
    return hook(cordon_problem_set_objective, objective, detail::relay_scalar);
  }
  Problem& set_gradient(const ArrayFunction& gradient) {
    return hook(cordon_problem_set_gradient, gradient, detail::relay_array);
  }
  Problem& set_objective_and_gradient(const ValueGradientFunction& both) {
    return hook(cordon_problem_set_objective_and_gradient, both, detail::relay_value_gradient);
  }
  Problem& set_hessian(const ArrayFunction& hessian) { return set_hessian(Pattern::dense_rows(), hessian); }
  Problem& set_hessian(const Pattern& pattern, const ArrayFunction& hessian = nullptr) {
    return hook_matrix(cordon_problem_set_hessian, n_, pattern, hessian, detail::relay_array);
  }
  Problem& set_hessian_product(const ProductFunction& product) {
    return hook(cordon_problem_set_hessian_product, product, detail::relay_product);
  }
  Problem& set_preconditioner(const ProductFunction& preconditioner) {
    return hook(cordon_problem_set_preconditioner, preconditioner, detail::relay_product);
  }
  Problem& set_nonsmooth(bool is_nonsmooth = true) {
    return set(cordon_problem_set_nonsmooth, is_nonsmooth ? 1 : 0);
  }
  Problem& set_bounds(Reals lower, Reals upper) {
    return set(cordon_problem_set_bounds, detail::sized_or_null("lower", lower, n_),
               detail::sized_or_null("upper", upper, n_));
  }
  Problem& set_scales(Reals scales) {
    return set(cordon_problem_set_scales, detail::sized_or_null("scales", scales, n_));
  }

  // ---- Residuals and their loss ----

  Problem& set_residuals(Index m, const ArrayFunction& residuals = nullptr) {
    hook(cordon_problem_set_residuals, residuals, detail::relay_array, m);
    residual_count_ = m;
    return *this;
  }
  Problem& set_residual_jacobian(const ArrayFunction& jacobian) {
    return set_residual_jacobian(Pattern::dense_rows(), jacobian);
  }
  Problem& set_residual_jacobian(const Pattern& pattern, const ArrayFunction& jacobian = nullptr) {
    return hook_matrix(cordon_problem_set_residual_jacobian, residual_count_, pattern, jacobian,
                       detail::relay_array);
  }
  Problem& set_residual_jacobian_product(const JacobianProductFunction& product) {
    return hook(cordon_problem_set_residual_jacobian_product, product, detail::relay_jacobian_product);
  }
  Problem& set_residual_hessian(const CurvatureFunction& hessian) {
    return set_residual_hessian(Pattern::dense_rows(), hessian);
  }
  Problem& set_residual_hessian(const Pattern& pattern, const CurvatureFunction& hessian = nullptr) {
    return hook_matrix(cordon_problem_set_residual_hessian, n_, pattern, hessian, detail::relay_curvature);
  }
  Problem& set_residual_weights(Reals weights) {
    return set(cordon_problem_set_residual_weights,
               detail::sized_or_null("weights", weights, all_residuals()));
  }
  Problem& set_loss(const std::string& name, double scale = 1) {
    return set(cordon_problem_set_loss, name.c_str(), scale);
  }
  Problem& set_polyhedral_loss(Index planes, Reals offsets, const Pattern& pattern, Reals values) {
    const auto [layout, count, rows, cols] = pattern.arguments(planes, all_residuals());
    return set(cordon_problem_set_polyhedral_loss, planes, detail::sized_or_null("offsets", offsets, planes),
               layout, count, rows, cols,
               detail::sized("values", values, pattern.value_count(planes, all_residuals())));
  }
  Problem& set_convex_loss(const ScalarFunction& value, const ArrayFunction& subgradient) {
    return hook_pair(cordon_problem_set_convex_loss, {value.user(), subgradient.user()},
                     ValuePair::relay_subgradient);
  }

  // ---- Constraints ----

  Problem& set_linear_constraints(Index m, Reals lower, Reals upper, Reals values) {
    return set_linear_constraints(m, lower, upper, Pattern::dense_rows(), values);
  }
  Problem& set_linear_constraints(Index m, Reals lower, Reals upper, const Pattern& pattern, Reals values) {
    const auto [layout, count, rows, cols] = pattern.arguments(m, n_);
    return set(cordon_problem_set_linear_constraints, m, detail::sized_or_null("lower", lower, m),
               detail::sized_or_null("upper", upper, m), layout, count, rows, cols,
               detail::sized("values", values, pattern.value_count(m, n_)));
  }
  Problem& set_constraints(Index m, Reals lower, Reals upper, const ArrayFunction& constraints = nullptr) {
    hook(cordon_problem_set_constraints, constraints, detail::relay_array, m,
         detail::sized_or_null("lower", lower, m), detail::sized_or_null("upper", upper, m));
    constraint_count_ = m;
    return *this;
  }
  Problem& set_constraint_jacobian(const ArrayFunction& jacobian) {
    return set_constraint_jacobian(Pattern::dense_rows(), jacobian);
  }
  Problem& set_constraint_jacobian(const Pattern& pattern, const ArrayFunction& jacobian = nullptr) {
    return hook_matrix(cordon_problem_set_constraint_jacobian, constraint_count_, pattern, jacobian,
                       detail::relay_array);
  }
  Problem& set_constraint_jacobian_product(const JacobianProductFunction& product) {
    return hook(cordon_problem_set_constraint_jacobian_product, product, detail::relay_jacobian_product);
  }
  Problem& set_lagrangian_hessian(const LagrangianFunction& hessian) {
    return set_lagrangian_hessian(Pattern::dense_rows(), hessian);
  }
  Problem& set_lagrangian_hessian(const Pattern& pattern, const LagrangianFunction& hessian = nullptr) {
    return hook_matrix(cordon_problem_set_lagrangian_hessian, n_, pattern, hessian, detail::relay_lagrangian);
  }
  Problem& set_lagrangian_hessian_product(const LagrangianProductFunction& product) {
    return hook(cordon_problem_set_lagrangian_hessian_product, product, detail::relay_lagrangian_product);
  }

  // ---- Groups ----
  // variables(k) gives the indices of block k, as a std::array. formula(x, k), or formula(x), gives a number
  // or a std::array from a std::array of their values. It is called with doubles and with jets, so make it
  // generic.

  template <int Order = 2, class Variables, class Formula>
  Problem& add_objective(const std::string& name, Index blocks, const Variables& variables, Formula formula) {
    return add_differentiated<Order>(name, Terms::objective, blocks, variables, std::move(formula), {});
  }
  // Gauss-Newton needs no second derivatives.
  template <int Order = 1, class Variables, class Formula>
  Problem& add_residuals(const std::string& name, Index blocks, const Variables& variables, Formula formula) {
    return add_differentiated<Order>(name, Terms::residuals, blocks, variables, std::move(formula), {});
  }
  // Equations with 0, until they are given limits.
  template <int Order = 2, class Variables, class Formula>
  Problem& add_constraints(const std::string& name, Index blocks, const Variables& variables,
                           Formula formula) {
    return add_differentiated<Order>(name, Terms::constraints, blocks, variables, std::move(formula), {});
  }
  // rows(k) names the earlier constraints to which the outputs of block k are added.
  template <int Order = 2, class Variables, class Rows, class Formula>
  Problem& add_to_constraints(const std::string& name, Index blocks, const Variables& variables,
                              const Rows& rows, Formula formula) {
    return add_differentiated<Order>(name, Terms::constraints, blocks, variables, std::move(formula),
                                     detail::tabulate(blocks, rows));
  }
  // With derivatives of your own up to `order`, or none.
  Problem& add_group(const std::string& name, Terms terms, Index inputs, const Indices& variables,
                     Index outputs, int order, const GroupFunction& formula, const Indices& rows = {}) {
    const Index blocks = whole_sets("variables", variables, inputs);
    if (!rows.empty()) detail::require_size("rows", std::ssize(rows), detail::area(blocks, outputs));
    void* user = keep_also(cordon_problem_add_group, formula.user());
    auto entry = GroupRows{{name, {terms, rows.empty() ? detail::area(blocks, outputs) : 0}}};
    set(cordon_problem_add_group, name.c_str(), static_cast<int>(terms), blocks, inputs, variables.data(),
        outputs, rows.empty() ? nullptr : rows.data(), order, user != nullptr ? detail::relay_group : nullptr,
        user);
    group_rows_.merge(entry);
    return *this;
  }
  Problem& set_group_loss(const std::string& group, const std::string& loss, double scale = 1) {
    return set(cordon_problem_set_group_loss, group.c_str(), loss.c_str(), scale);
  }
  Problem& set_group_limits(const std::string& group, Reals lower, Reals upper) {
    const auto found = group_rows_.find(group);
    const auto sized = [&](const char* name, Reals limits) {
      return found != group_rows_.end() ? detail::sized_or_null(name, limits, found->second.second) : nullptr;
    };
    return set(cordon_problem_set_group_limits, group.c_str(), sized("lower", lower), sized("upper", upper));
  }

  // ---- Manifolds ----
  // `variables` has one set after another, each a matrix of rows by cols, by columns.

  Problem& add_manifold(Manifold kind, const Indices& variables, Index rows, Index cols = 1) {
    return set(cordon_problem_add_manifold, static_cast<int>(kind),
               whole_sets("variables", variables, detail::area(rows, cols)), rows, cols, variables.data(),
               nullptr, nullptr, nullptr);
  }
  Problem& add_manifold(const ArrayFunction& retraction, const ProductFunction& projection,
                        const Indices& variables, Index size) {
    using detail::CustomManifold;
    const CustomManifold both{retraction.user(), projection.user()};
    return set(cordon_problem_add_manifold, CORDON_CUSTOM_MANIFOLD, whole_sets("variables", variables, size),
               size, 1, variables.data(), both.retraction ? CustomManifold::relay_retraction : nullptr,
               both.projection ? CustomManifold::relay_projection : nullptr,
               keep_also(cordon_problem_add_manifold, std::make_shared<CustomManifold>(both)));
  }

  // ---- Proximal terms, levels and several costs ----

  Problem& set_regularizer(Reals weights, const Indices& sets = {}) {
    if (!sets.empty()) detail::require_size("sets", std::ssize(sets), n_);
    return set(cordon_problem_set_regularizer, detail::sized_or_null("weights", weights, n_),
               sets.empty() ? nullptr : sets.data());
  }
  Problem& set_proximal_term(const ScalarFunction& value, const ProximalFunction& map) {
    return hook_pair(cordon_problem_set_proximal_term, {value.user(), map.user()}, ValuePair::relay_map);
  }
  // The coarse problem is copied, and shares its callbacks.
  Problem& set_coarse(const Problem& coarse, const Pattern& pattern, Reals prolongation) {
    const auto [layout, count, rows, cols] = pattern.arguments(n_, coarse.n_);
    auto callbacks = std::make_shared<Callbacks>(coarse.callbacks());
    std::shared_ptr<void>& kept = kept_for(cordon_problem_set_coarse);
    if (coarse.handle() == nullptr) detail::refuse("the coarse problem has been moved from");
    set(cordon_problem_set_coarse, coarse.handle(), layout, count, rows, cols,
        detail::sized("prolongation", prolongation, pattern.value_count(n_, coarse.n_)));
    kept = std::move(callbacks);
    return *this;
  }
  Problem& set_players(const Indices& players) {
    detail::require_size("players", std::ssize(players), n_);
    return set(cordon_problem_set_players, players.data());
  }

  // ---- Batches, resuming and warm starts ----

  Problem& set_batch(const BatchFunction& batch) {
    return hook(cordon_problem_set_batch, batch, detail::relay_batch);
  }
  // Each array holds one point's entries after another's.
  Problem& set_known_points(Reals x, Reals objectives, Reals residuals = {}, Reals constraints = {}) {
    const Index count = (std::ssize(x) + n_ - 1) / n_;
    return set(cordon_problem_set_known_points, count, detail::sized("x", x, count * n_),
               detail::sized_or_null("objectives", objectives, count), all_residuals(),
               detail::sized_or_null("residuals", residuals, detail::area(count, all_residuals())),
               all_constraints(),
               detail::sized_or_null("constraints", constraints, detail::area(count, all_constraints())));
  }
  Problem& set_multipliers(const std::string& name, Reals values) {
    return set(cordon_problem_set_multipliers, name.c_str(), std::ssize(values), values.data());
  }
  Problem& set_warm_start(const Result& earlier) {
    return set(cordon_problem_set_warm_start, earlier.handle());
  }
  Problem& set_cold_start() { return set(cordon_problem_set_warm_start, nullptr); }

  // ---- For a Solver ----

  Problem& set_requests(std::initializer_list<Request> requests) {
    int sum = 0;
    for (const Request request : requests) sum |= static_cast<int>(request);
    return set(cordon_problem_set_requests, sum);
  }
  // They are not copied, and must outlast the solver.
  Problem& set_parameters(Span parameters) {
    return set(cordon_problem_set_parameters, std::ssize(parameters), parameters.data());
  }

  // ---- Solving ----

  // A result with any status has a usable x. An error is thrown.
  Result solve(Reals start, const Options& options = {}) const {
    detail::require_size("the start", std::ssize(start), n_);
    if (options.handle() == nullptr) detail::refuse("the options have been moved from");
    Vector x(start.begin(), start.end());
    return receive(
        [&](cordon_result** out) { return cordon_solve(handle(), options.handle(), x.data(), out); });
  }

  [[nodiscard]] DerivativeReport check_derivatives(Reals x, double tolerance = 1e-4) const {
    const double* point = detail::sized("x", x, n_);
    const Result report = receive(
        [&](cordon_result** out) { return cordon_check_derivatives(handle(), point, tolerance, out); });
    return {report.real("error"), report.integer("suspects"), report.text("report")};
  }

 private:
  // A convex function's value and another callback, which share one `user` pointer.
  struct ValuePair {
    static int relay_value(Index m, const double* r, double* value, void* user) {
      return detail::relay_scalar(m, r, value, static_cast<ValuePair*>(user)->value.get());
    }
    static int relay_subgradient(Index m, const double* r, Index count, double* values, void* user) {
      return detail::relay_array(m, r, count, values, static_cast<ValuePair*>(user)->other.get());
    }
    static int relay_map(Index n, const double* x, double step, double* z, void* user) {
      return detail::relay<ProximalFunction>(static_cast<ValuePair*>(user)->other.get(),
                                             detail::span_of(x, n), step, detail::span_of(z, n));
    }
    std::shared_ptr<void> value, other;
  };

  template <class Setter, class Relay>
  Problem& hook_pair(Setter* setter, const ValuePair& given, Relay* relay) {
    auto pair = std::make_shared<ValuePair>(given);
    std::shared_ptr<void>& kept = kept_for(setter);
    set(setter, pair->value ? ValuePair::relay_value : nullptr, pair->other ? relay : nullptr, pair.get());
    kept = std::move(pair);
    return *this;
  }

  using GroupRows = std::map<std::string, std::pair<Terms, Index>>;

  template <int Order, class Variables, class Formula>
  Problem& add_differentiated(const std::string& name, Terms terms, Index blocks, const Variables& variables,
                              Formula formula, const Indices& rows) {
    constexpr std::size_t kInputs = detail::count_of<decltype(variables(0))>();
    detail::Differentiated<kInputs, Order, Formula> differentiated(std::move(formula));
    constexpr std::size_t kOutputs =
        detail::count_of<decltype(differentiated.call(std::array<double, kInputs>(), 0))>();
    return add_group(name, terms, kInputs, detail::tabulate(blocks, variables), kOutputs, Order,
                     std::move(differentiated), rows);
  }

  static Index whole_sets(const char* name, const Indices& indices, Index size) {
    const Index sets = size > 0 ? (std::ssize(indices) + size - 1) / size : 0;
    if (size > 0) detail::require_size(name, std::ssize(indices), sets * size);
    return sets;
  }
  Index with_groups(Terms terms, Index rows) const {
    for (const auto& [name, group] : group_rows_) rows += group.first == terms ? group.second : 0;
    return rows;
  }
  Index all_residuals() const { return with_groups(Terms::residuals, residual_count_); }
  Index all_constraints() const { return with_groups(Terms::constraints, constraint_count_); }

  template <class Setter, class... Arguments>
  Problem& set(Setter* setter, Arguments... arguments) {
    detail::check(setter(handle(), arguments...));
    return *this;
  }
  template <class Setter, class Function, class Relay, class... Arguments>
  Problem& hook(Setter* setter, const Function& function, Relay* relay, Arguments... arguments) {
    attach(setter, function, relay, arguments...);
    return *this;
  }
  template <class Setter, class Function, class Relay>
  Problem& hook_matrix(Setter* setter, Index m, const Pattern& pattern, const Function& function,
                       Relay* relay) {
    const auto [layout, count, rows, cols] = pattern.arguments(m, n_);
    return hook(setter, function, relay, layout, count, rows, cols);
  }

  // The result is owned before anything is thrown: the log may throw on its last line.
  template <class Call>
  static Result receive(Call call) {
    Result result(nullptr);
    detail::Crossing::into_library([&] {
      cordon_result* out = nullptr;
      const int code = call(&out);
      result = Result(out);
      return code;
    });
    return result;
  }

  Index n_;
  Index residual_count_ = 0;
  Index constraint_count_ = 0;
  GroupRows group_rows_;
};

// Shorthands for problems of one function.

inline Result minimize(const ScalarFunction& objective, Reals start, const Options& options = {}) {
  return Problem(std::ssize(start)).set_objective(objective).solve(start, options);
}

inline Result minimize(const ValueGradientFunction& both, Reals start, const Options& options = {}) {
  return Problem(std::ssize(start)).set_objective_and_gradient(both).solve(start, options);
}

inline Result least_squares(Index m, const ArrayFunction& residuals, Reals start,
                            const Options& options = {}) {
  return Problem(std::ssize(start)).set_residuals(m, residuals).solve(start, options);
}

// With N, the number of variables, the formula is differentiated exactly, as that of a group is.

template <std::size_t N, class Formula>
Result minimize(Formula objective, Reals start, const Options& options = {}) {
  return Problem(N)
      .add_objective(
          "objective", 1, [](Index) { return runs<N>(0); }, std::move(objective))
      .solve(start, options);
}

// residual(x, k) is that of observation k.
template <std::size_t N, class Formula>
Result least_squares(Index observations, Formula residual, Reals start, const Options& options = {}) {
  return Problem(N)
      .add_residuals(
          "residuals", observations, [](Index) { return runs<N>(0); }, std::move(residual))
      .solve(start, options);
}

}  // namespace v1
}  // namespace cordon
