#include "hardening/planted/posed_problem.hpp"

#include <numeric>
#include <stdexcept>

namespace cordon::test {

void succeed(int code) {
  if (code != 0) throw std::runtime_error(cordon_last_error());
}

// One term of one entry of the Jacobian of several functions, or of the Hessian of one of them.
struct Partial {
  Index row, col;
  Index function;
  Term term;
};

using Partials = std::vector<Partial>;

Term without_factor(Term term, std::size_t k) {
  term.variables.erase(term.variables.begin() + static_cast<Index>(k));
  return term;
}

Partials first_partials(const std::vector<Polynomial>& functions) {
  Partials partials;
  for (Index i = 0; i < std::ssize(functions); ++i) {
    for (const Term& term : functions[i]) {
      for (std::size_t k = 0; k < term.variables.size(); ++k)
        partials.push_back({i, term.variables[k], i, without_factor(term, k)});
    }
  }
  return partials;
}

Partials second_partials(const std::vector<Polynomial>& functions) {
  Partials partials;
  for (const auto& [i, j, function, term] : first_partials(functions)) {
    for (std::size_t k = 0; k < term.variables.size(); ++k)
      partials.push_back({term.variables[k], j, i, without_factor(term, k)});
  }
  return partials;
}

// A matrix as the ABI describes it, and the place of each partial among its values.
struct LaidOut {
  LaidOut(Partials all, Index m, Index n, int layout, bool is_symmetric) : partials(std::move(all)) {
    const int format = layout % CORDON_ONE_BASED;
    const Index base = layout / CORDON_ONE_BASED;
    if (format <= CORDON_DENSE_COLUMNS) {
      for (const Partial& p : partials)
        slots.push_back(format == CORDON_DENSE_ROWS ? p.row * n + p.col : p.row + p.col * m);
      count = m * n;
      return;
    }
    if (is_symmetric)
      std::erase_if(partials, [&](const Partial& p) { return base == 0 ? p.row < p.col : p.row > p.col; });
    Dice(layout).shuffle(partials);
    if (format != CORDON_COORDINATE)
      std::ranges::stable_sort(partials, {}, format == CORDON_CSR ? &Partial::row : &Partial::col);
    for (const Partial& p : partials) {
      slots.push_back(count++);
      rows.push_back(p.row + base);
      cols.push_back(p.col + base);
    }
    if (format == CORDON_CSR) rows = starts_of(rows, m, base);
    if (format == CORDON_CSC) cols = starts_of(cols, n, base);
  }

  static Indices starts_of(const Indices& line_of, Index lines, Index base) {
    Indices starts;
    for (Index line = 0; line <= lines; ++line)
      starts.push_back(std::ranges::lower_bound(line_of, line + base) - line_of.begin() + base);
    return starts;
  }

  Partials partials;
  Indices slots, rows, cols;
  Index count = 0;
};

// Some functions with their derivatives. In the Hessian the objective follows them as one more.
struct Group {
  Group(const PosedProblem& posed, std::vector<Polynomial> given, const Polynomial& objective, int layout)
      : posed(posed),
        functions(std::move(given)),
        jacobian(first_partials(functions), size(), posed.planted.shape.n, layout, false),
        curvature(second_partials(followed_by(objective))),
        hessian(curvature, posed.planted.shape.n, posed.planted.shape.n, layout, true) {}

  static const Group& of(void* user) { return *static_cast<const Group*>(user); }

  std::vector<Polynomial> followed_by(const Polynomial& objective) const {
    std::vector<Polynomial> all = functions;
    all.push_back(objective);
    return all;
  }
  Index size() const { return std::ssize(functions); }
  View point(const double* x) const { return {x, posed.planted.solution.size()}; }
  double at(const Partial& partial, const double* x) const {
    return partial.term.at(point(x), posed.planted.solution);
  }
  double weight(const Partial& partial, double objective_weight, const double* weights) const {
    return partial.function < size() ? weights[partial.function] : objective_weight;
  }
  double slope(const Partial& partial, const double* x) const {
    return (is_of_cost ? posed.slope_sign : 1) * at(partial, x);
  }
  int leave(const double* x, double* output, Index count) const {
    return posed.after_call ? posed.after_call(x != nullptr ? point(x) : View(), Span(output, count))
                            : CORDON_OK;
  }
  void evaluate(const double* x, double* values) const {
    for (Index i = 0; i < size(); ++i) values[i] = posed.planted.value(functions[i], point(x));
  }

  const PosedProblem& posed;
  std::vector<Polynomial> functions;
  LaidOut jacobian;
  Partials curvature;
  LaidOut hessian;
  bool is_of_cost = true;
};

int group_values(Index /*n*/, const double* x, Index count, double* values, void* user) {
  Group::of(user).evaluate(x, values);
  return Group::of(user).leave(x, values, count);
}

int group_jacobian(Index /*n*/, const double* x, Index count, double* values, void* user) {
  const Group& group = Group::of(user);
  for (std::size_t k = 0; k < group.jacobian.slots.size(); ++k)
    values[group.jacobian.slots[k]] += group.slope(group.jacobian.partials[k], x);
  return group.leave(x, values, count);
}

int jacobian_product(Index n, const double* x, Index m, int transposed, const double* v, double* product,
                     void* user) {
  const Group& group = Group::of(user);
  for (const Partial& p : group.jacobian.partials)
    product[transposed != 0 ? p.col : p.row] += group.slope(p, x) * v[transposed != 0 ? p.row : p.col];
  return group.leave(x, product, transposed != 0 ? n : m);
}

int lagrangian_hessian(Index /*n*/, const double* x, double objective_weight, Index /*m*/,
                       const double* weights, Index count, double* values, void* user) {
  const Group& group = Group::of(user);
  for (std::size_t k = 0; k < group.hessian.slots.size(); ++k) {
    const Partial& p = group.hessian.partials[k];
    values[group.hessian.slots[k]] += group.weight(p, objective_weight, weights) * group.at(p, x);
  }
  return group.leave(x, values, count);
}

int lagrangian_product(Index n, const double* x, double objective_weight, Index /*m*/, const double* weights,
                       const double* v, double* product, void* user) {
  const Group& group = Group::of(user);
  for (const Partial& p : group.curvature)
    product[p.row] += group.weight(p, objective_weight, weights) * group.at(p, x) * v[p.col];
  return group.leave(x, product, n);
}

int residual_hessian(Index n, const double* x, Index m, const double* weights, Index count, double* values,
                     void* user) {
  return lagrangian_hessian(n, x, 0, m, weights, count, values, user);
}

// The objective's group holds it as its first function, and then its kinks.
void add_objective_gradient(const Group& group, const double* x, double* gradient) {
  const PlantedProblem& planted = group.posed.planted;
  for (const Partial& p : group.jacobian.partials) {
    const bool is_negated = p.row > 0 && planted.value(group.functions[p.row], group.point(x)) < 0;
    gradient[p.col] += is_negated ? -group.slope(p, x) : group.slope(p, x);
  }
}

int objective_value(Index /*n*/, const double* x, double* value, void* user) {
  const Group& group = Group::of(user);
  *value = group.posed.planted.cost(group.point(x));
  return group.leave(x, value, 1);
}

int objective_gradient(Index n, const double* x, Index /*count*/, double* gradient, void* user) {
  add_objective_gradient(Group::of(user), x, gradient);
  return Group::of(user).leave(x, gradient, n);
}

int objective_and_gradient(Index n, const double* x, double* value, double* gradient, void* user) {
  *value = Group::of(user).posed.planted.cost(Group::of(user).point(x));
  return objective_gradient(n, x, n, gradient, user);
}

constexpr double kWhole = 1;

int objective_hessian(Index n, const double* x, Index count, double* values, void* user) {
  return lagrangian_hessian(n, x, 0, 1, &kWhole, count, values, user);
}

int objective_product(Index n, const double* x, const double* v, double* product, void* user) {
  return lagrangian_product(n, x, 0, 1, &kWhole, v, product, user);
}

int diagonal_preconditioner(Index n, const double* x, const double* v, double* product, void* user) {
  const PlantedProblem& planted = Group::of(user).posed.planted;
  for (Index j = 0; j < n; ++j) product[j] = v[j] * square(planted.units[j]) / (4 * planted.cost_unit);
  return Group::of(user).leave(x, product, n);
}

int sum_of_sizes(Index m, const double* r, double* value, void* user) {
  for (Index i = 0; i < m; ++i) *value += std::abs(r[i]);
  return Group::of(user).leave(nullptr, value, 1);
}

int signs(Index m, const double* r, Index /*count*/, double* slopes, void* user) {
  for (Index i = 0; i < m; ++i) slopes[i] = r[i] < 0 ? -1 : 1;
  return Group::of(user).leave(nullptr, slopes, m);
}

std::vector<Polynomial> functions_of(const std::vector<PlantedRow>& rows) {
  std::vector<Polynomial> functions;
  functions.reserve(rows.size());
  for (const PlantedRow& row : rows) functions.push_back(row.function);
  return functions;
}

std::vector<Polynomial> objective_and_kinks(const PlantedProblem& planted) {
  std::vector<Polynomial> functions = planted.kinks;
  functions.insert(functions.begin(), planted.objective);
  return functions;
}

class PosedProblem::Callbacks {
 public:
  explicit Callbacks(const PosedProblem& posed)
      : planted_(posed.planted),
        problem_(posed.handle_),
        supplied_(posed.supplied),
        layout_(posed.layout_),
        objective_(posed, objective_and_kinks(planted_), {}, layout_),
        residuals_(posed, planted_.residuals, {}, layout_),
        linear_(posed, functions_of(planted_.linear), {}, layout_),
        nonlinear_(posed, functions_of(planted_.nonlinear), planted_.objective, layout_) {
    nonlinear_.is_of_cost = false;
  }

  void pose() {
    succeed(cordon_problem_set_bounds(problem_, planted_.lower.data(), planted_.upper.data()));
    if (!planted_.objective.empty()) pose_objective();
    if (residuals_.size() > 0) pose_residuals();
    if (linear_.size() > 0) pose_linear_rows();
    if (nonlinear_.size() > 0) pose_nonlinear_rows();
    if (supplied_ == Supplied::batches) succeed(cordon_problem_set_batch(problem_, batch, this));
  }

 private:
  bool gives_products() const {
    return supplied_ == Supplied::hessian_products || supplied_ == Supplied::products_alone;
  }

  template <class Setter, class Callback>
  void set_matrix(Setter set, const LaidOut& matrix, Callback callback, Group& group) {
    succeed(set(problem_, layout_, matrix.count, matrix.rows.data(), matrix.cols.data(), callback, &group));
  }

  template <class MatrixSetter, class ProductSetter>
  void pose_jacobian(MatrixSetter set, ProductSetter set_product, Group& group) {
    if (supplied_ == Supplied::products_alone)
      return succeed(set_product(problem_, jacobian_product, &group));
    if (supplied_ >= Supplied::gradients) return set_matrix(set, group.jacobian, group_jacobian, group);
    if (layout_ > CORDON_DENSE_COLUMNS) set_matrix(set, group.jacobian, nullptr, group);
  }

  void pose_objective() {
    if (gives_products()) {
      succeed(cordon_problem_set_objective_and_gradient(problem_, objective_and_gradient, &objective_));
    } else {
      succeed(cordon_problem_set_objective(problem_, objective_value, &objective_));
      if (supplied_ >= Supplied::gradients)
        succeed(cordon_problem_set_gradient(problem_, objective_gradient, &objective_));
    }
    if (planted_.shape.has_preconditioner)
      succeed(cordon_problem_set_preconditioner(problem_, diagonal_preconditioner, &objective_));
    if (!planted_.kinks.empty()) return succeed(cordon_problem_set_nonsmooth(problem_, 1));
    if (nonlinear_.size() > 0) return;
    if (gives_products())
      succeed(cordon_problem_set_hessian_product(problem_, objective_product, &objective_));
    if (supplied_ == Supplied::hessians)
      set_matrix(cordon_problem_set_hessian, objective_.hessian, objective_hessian, objective_);
  }

  void pose_residuals() {
    succeed(cordon_problem_set_residuals(problem_, residuals_.size(), group_values, &residuals_));
    pose_jacobian(cordon_problem_set_residual_jacobian, cordon_problem_set_residual_jacobian_product,
                  residuals_);
    if (supplied_ == Supplied::hessians)
      set_matrix(cordon_problem_set_residual_hessian, residuals_.hessian, residual_hessian, residuals_);
    succeed(std::string_view(planted_.shape.loss) == "own"
                ? cordon_problem_set_convex_loss(problem_, sum_of_sizes, signs, &residuals_)
                : cordon_problem_set_loss(problem_, planted_.shape.loss, planted_.loss_scale));
  }

  static std::pair<Vector, Vector> limits_of(const std::vector<PlantedRow>& rows) {
    std::pair<Vector, Vector> limits;
    for (const PlantedRow& row : rows) {
      limits.first.push_back(row.lower);
      limits.second.push_back(row.upper);
    }
    return limits;
  }

  void pose_linear_rows() {
    auto [lower, upper] = limits_of(planted_.linear);
    const LaidOut& matrix = linear_.jacobian;
    Vector values(matrix.count);
    for (std::size_t k = 0; k < matrix.slots.size(); ++k) {
      const Partial& p = matrix.partials[k];
      values[matrix.slots[k]] += p.term.coefficient;
      for (Vector* limit : {&lower, &upper}) (*limit)[p.row] += p.term.coefficient * planted_.solution[p.col];
    }
    succeed(cordon_problem_set_linear_constraints(problem_, linear_.size(), lower.data(), upper.data(),
                                                  layout_, matrix.count, matrix.rows.data(),
                                                  matrix.cols.data(), values.data()));
  }

  void pose_nonlinear_rows() {
    const auto [lower, upper] = limits_of(planted_.nonlinear);
    succeed(cordon_problem_set_constraints(problem_, nonlinear_.size(), lower.data(), upper.data(),
                                           group_values, &nonlinear_));
    pose_jacobian(cordon_problem_set_constraint_jacobian, cordon_problem_set_constraint_jacobian_product,
                  nonlinear_);
    if (gives_products())
      succeed(cordon_problem_set_lagrangian_hessian_product(problem_, lagrangian_product, &nonlinear_));
    if (supplied_ == Supplied::hessians)
      set_matrix(cordon_problem_set_lagrangian_hessian, nonlinear_.hessian, lagrangian_hessian, nonlinear_);
  }

  // Each point ends like a callback of its own, and a code that ends the solve ends the batch.
  static int batch(Index n, Index count, const double* x, double* objectives, Index residual_count,
                   double* residuals, Index constraint_count, double* constraints, int* codes, void* user) {
    const Callbacks& self = *static_cast<const Callbacks*>(user);
    for (Index k = 0; k < count; ++k) {
      const double* point = x + k * n;
      Span output;
      if (constraints != nullptr) {
        output = Span(constraints + k * constraint_count, constraint_count);
        self.nonlinear_.evaluate(point, output.data());
      }
      if (residuals != nullptr) {
        output = Span(residuals + k * residual_count, residual_count);
        self.residuals_.evaluate(point, output.data());
      }
      if (objectives != nullptr) {
        output = Span(objectives + k, 1);
        output[0] = self.planted_.cost(View(point, n));
      }
      codes[k] = self.objective_.leave(point, output.data(), std::ssize(output));
      if (codes[k] != CORDON_OK && codes[k] != CORDON_UNDEFINED) return codes[k];
    }
    return CORDON_OK;
  }

  const PlantedProblem& planted_;
  cordon_problem* problem_;
  Supplied supplied_;
  int layout_;
  Group objective_, residuals_, linear_, nonlinear_;
};

PosedProblem::PosedProblem(PlantedProblem planted, Supplied supplied, int layout)
    : planted(std::move(planted)), supplied(supplied), layout_(layout) {
  succeed(cordon_problem_create(this->planted.shape.n, &handle_));
  callbacks_ = std::make_unique<Callbacks>(*this);
  callbacks_->pose();
}

PosedProblem::~PosedProblem() { cordon_problem_destroy(handle_); }

std::string PosedProblem::label() const {
  constexpr std::array kNames{"values", "batches", "gradients", "Hessian products", "products", "Hessians"};
  return std::string(planted.shape.name) + " with " + kNames.at(static_cast<std::size_t>(supplied)) +
         " in layout " + std::to_string(layout_);
}

}  // namespace cordon::test
