// The subproblem through its public call, against its optimality conditions.
#include "linalg/factors/symmetric_eigen.hpp"
#include "subproblem/exact_step.hpp"
#include "support/client.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

enum class Form { dense, sparse, product };

struct FoundStep {
  Vector s;
  double multiplier = 0;
  double value = 0;
};

class PosedSubproblem {
 public:
  PosedSubproblem(const char* step, DenseMatrix b, Vector g, Form form = Form::dense)
      : b_(std::move(b)), g_(std::move(g)) {
    must(cordon_subproblem_create(step, b_.rows(), &handle_));
    must(cordon_subproblem_set_gradient(handle_, g_.data()));
    const SymmetricMatrix lower = sparse_copy(b_);
    const SparsePattern& pattern = lower.sparse().pattern();
    const auto product = [](Index n, const double* v, double* out, void* user) {
      auto& self = *static_cast<PosedSubproblem*>(user);
      ++self.products;
      return multiply(self.b_, View(v, n), Span(out, n)), CORDON_OK;
    };
    must(form == Form::dense
             ? cordon_subproblem_set_hessian(handle_, CORDON_DENSE_COLUMNS, 0, nullptr, nullptr, b_.data())
         : form == Form::sparse
             ? cordon_subproblem_set_hessian(handle_, CORDON_CSC, pattern.size(),
                                             Indices(pattern.row_of.begin(), pattern.row_of.end()).data(),
                                             pattern.starts.data(), lower.values().data())
             : cordon_subproblem_set_hessian_product(handle_, product, this));
  }
  ~PosedSubproblem() { cordon_subproblem_destroy(handle_); }
  PosedSubproblem(const PosedSubproblem&) = delete;
  PosedSubproblem& operator=(const PosedSubproblem&) = delete;

  cordon_subproblem* handle() const { return handle_; }
  double model_at(View s) const { return dot(g_, s) + dot(s, times(b_, s)) / 2; }

  FoundStep within(double radius) {
    FoundStep found{Vector(g_.size())};
    must(cordon_subproblem_solve(handle_, radius, found.s.data(), &found.multiplier, &found.value));
    EXPECT_NEAR(found.value, model_at(found.s), 1e-9 * (1 + std::abs(found.value)));
    return found;
  }

  FoundStep regularized(double weight, double power) {
    FoundStep found{Vector(g_.size())};
    must(cordon_subproblem_solve_regularized(handle_, weight, power, found.s.data(), &found.multiplier,
                                             &found.value));
    return found;
  }

  // (B + multiplier I) s = -g, with that matrix semidefinite.
  void expect_stationary(const FoundStep& found) const {
    Vector residual = times(b_, found.s);
    add_scaled(residual, found.multiplier, found.s);
    add_scaled(residual, 1, g_);
    EXPECT_LT(norm(residual), 1e-9 * (1 + found.multiplier * norm(found.s)));
    SymmetricEigen eigen;
    ASSERT_TRUE(eigen.decompose(b_));
    EXPECT_GE(found.multiplier, std::max(0.0, -eigen.values()[0] - 1e-9));
  }

  void expect_global_minimizer(double radius) {
    const FoundStep found = within(radius);
    expect_stationary(found);
    EXPECT_LE(norm(found.s), radius * (1 + 1e-12));
    EXPECT_LE(found.multiplier * (radius - norm(found.s)), 1e-9 * (1 + found.multiplier));
  }

  Index products = 0;

 private:
  DenseMatrix b_;
  Vector g_;
  cordon_subproblem* handle_ = nullptr;
};

DenseMatrix diagonal_matrix(const Vector& entries) {
  DenseMatrix a(std::ssize(entries), std::ssize(entries));
  for (Index j = 0; j < a.rows(); ++j) a(j, j) = entries[j];
  return a;
}

TEST(GlobalStep, MeetsTheOptimalityConditionsForEveryRadiusAndForm) {
  Random random(11);
  for (const Index n : {1, 2, 5, 12, 40, 130}) {
    for (const double shift : {0.0, 6.0}) {
      const DenseMatrix b =
          random.scattered(n, n > 100 && shift == 0 ? 0.5 : 2.0 / static_cast<double>(n), shift);
      const Vector g = random.vector(n);
      for (const auto& [step, form] : {std::pair{"exact", Form::dense},
                                       {"exact", Form::sparse},
                                       {"exact", Form::product},
                                       {"lanczos", Form::product},
                                       {"auto", Form::sparse}}) {
        SCOPED_TRACE(testing::Message() << step << " n=" << n << " shift=" << shift);
        PosedSubproblem posed(step, b, g, form);
        for (const double radius : {1.0, 1e-3, 30.0}) posed.expect_global_minimizer(radius);
      }
    }
  }
}

TEST(GlobalStep, HardAndNearlyHardCases) {
  Random random(12);
  for (const Index n : {3, 20, 110}) {
    const DenseMatrix vectors = random.orthogonal(n);
    Vector eigenvalues = random.vector(n, -1, 3);
    eigenvalues[0] = -2;
    if (n == 20) eigenvalues[1] = -2;
    for (const double nearness : {0.0, 1e-12, 1e-6}) {
      SCOPED_TRACE(testing::Message() << "n=" << n << " nearness=" << nearness);
      Vector slopes = random.vector(n);
      slopes[0] = slopes[1] = nearness;
      PosedSubproblem("exact", Random::from_spectrum(vectors, eigenvalues), times(vectors, slopes))
          .expect_global_minimizer(20);
    }
  }
}

TEST(GlobalStep, TheHardCaseTakesFewFactorizations) {
  Random random(12);
  const DenseMatrix vectors = random.orthogonal(110);
  Vector eigenvalues = random.vector(110, -1, 1);
  Vector slopes = random.vector(110);
  eigenvalues[0] = -1.5;
  slopes[0] = 0;
  const SymmetricMatrix hessian(Random::from_spectrum(vectors, eigenvalues));
  const Vector gradient = times(vectors, slopes);
  ExactStep solver(kFullAccuracy);
  solver.pose({&hessian, gradient});
  EXPECT_NEAR(solver.solve(Region::ball(100), slopes).multiplier, 1.5, 1e-12);
  EXPECT_LE(solver.factorizations(), 7);  // of which three break off
}

TEST(GlobalStep, TheTextbookHardCase) {
  for (const char* step : {"exact", "lanczos"}) {
    FoundStep found = PosedSubproblem(step, diagonal_matrix({0, -20, 0}), {1, 0, -1}).within(1);
    found.s[1] = std::abs(found.s[1]);
    EXPECT_NEAR(found.multiplier, 20, 1e-10) << step;
    EXPECT_LT(distance(found.s, Vector{-0.05, std::sqrt(0.995), 0.05}), 1e-10) << step;
  }
}

TEST(GlobalStep, SingularConvexModels) {
  PosedSubproblem("exact", diagonal_matrix({0, 1, 2}), {0, 1, 1}).expect_global_minimizer(10);
  PosedSubproblem("exact", diagonal_matrix({0, 0}), {3, 4}).expect_global_minimizer(10);
  PosedSubproblem("exact", diagonal_matrix({1, -1}), {0, 0}).expect_global_minimizer(10);
}

TEST(RegularizedStep, HasTheMultiplierThatItsLengthAsks) {
  Random random(13);
  for (const double power : {2.5, 3.0, 4.0}) {
    for (const Index n : {1, 6, 120}) {
      const DenseMatrix b = random.scattered(n, 0.3, 0);
      for (const char* step : {"exact", "lanczos"}) {
        PosedSubproblem posed(step, b, random.vector(n));
        for (const double weight : {10.0, 1.0}) {
          const FoundStep found = posed.regularized(weight, power);
          posed.expect_stationary(found);
          EXPECT_NEAR(found.multiplier / (weight * std::pow(norm(found.s), power - 2)), 1, 1e-9);
          EXPECT_NEAR(
              found.value / (posed.model_at(found.s) + weight / power * std::pow(norm(found.s), power)), 1,
              1e-9);
        }
      }
    }
  }
}

constexpr std::array kInexactSteps{"cauchy", "dogleg", "double_dogleg", "two_dimensional", "steihaug"};

TEST(InexactSteps, LieBetweenTheCauchyPointAndTheMinimizer) {
  Random random(14);
  for (int trial = 0; trial < 30; ++trial) {
    const Index n = random.integer(1, 12);
    const DenseMatrix b = random.with_eigenvalues(random.vector(n, trial % 2 == 0 ? 0.01 : -1, 3));
    const Vector g = random.vector(n);
    const double radius = std::pow(10, random.uniform(-1, 1));
    const double curvature = dot(g, times(b, g)) / dot(g, g);
    const double along = curvature > 0 ? std::min(radius, norm(g) / curvature) : radius;
    const double cauchy = along * (curvature * along / 2 - norm(g));
    const double least = PosedSubproblem("exact", b, g).within(radius).value;
    for (const char* step : kInexactSteps) {
      const FoundStep found = PosedSubproblem(step, b, g, static_cast<Form>(trial % 3)).within(radius);
      EXPECT_LE(norm(found.s), radius * (1 + 1e-10)) << step;
      EXPECT_LE(found.value, cauchy + 1e-10) << step;
      EXPECT_GE(found.value, (step == kInexactSteps[0] ? cauchy : least) - 1e-10) << step;
    }
  }
}

TEST(InexactSteps, EveryStepIsZeroForAZeroModel) {
  for (const char* step : {"exact", "cauchy", "dogleg", "double_dogleg", "two_dimensional", "steihaug",
                           "lanczos", "bunch_parlett"}) {
    for (const Form form : {Form::dense, Form::product}) {
      EXPECT_EQ(PosedSubproblem(step, DenseMatrix(3, 3), Vector(3), form).within(1).s, Vector(3)) << step;
    }
  }
}

// Exercise 6.1 of Sun and Yuan (2006): x^4 + x^2 + y^2 at (1, 1), with radius 1/2.
TEST(DoubleDogleg, MatchesTheBookAndDiffersFromTheDogleg) {
  const DenseMatrix b = diagonal_matrix({14, 2});
  const Vector s = PosedSubproblem("double_dogleg", b, {6, 2}).within(0.5).s;
  EXPECT_LT(distance(s, Vector{0.542956 - 1, 0.797242 - 1}), 1e-6);

  // The dogleg lies on the segment from the Cauchy point to the Newton point.
  const Vector d = PosedSubproblem("dogleg", b, {6, 2}).within(0.75).s;
  const Vector cauchy{-6 * 40.0 / 512, -2 * 40.0 / 512};
  EXPECT_NEAR((d[0] - cauchy[0]) * (-1 - cauchy[1]), (d[1] - cauchy[1]) * (-3.0 / 7 - cauchy[0]), 1e-14);
  EXPECT_NEAR(norm(d), 0.75, 1e-14);
}

TEST(TwoDimensionalStep, IsExactInTwoVariables) {
  Random random(15);
  for (int trial = 0; trial < 10; ++trial) {
    PosedSubproblem("two_dimensional", random.scattered(2, 1, 0), random.vector(2))
        .expect_global_minimizer(0.7);
  }
}

TEST(BunchParlettStep, MinimizesInTheNormOfTheAbsoluteValue) {
  // For a diagonal matrix |B| is plain, and the substitution t = sqrt|B| s gives a Euclidean problem.
  const FoundStep found = PosedSubproblem("bunch_parlett", diagonal_matrix({4, -9, 1}), {2, 3, -1}).within(2);
  const FoundStep plain = PosedSubproblem("exact", diagonal_matrix({1, -1, 1}), {1, 1, -1}).within(2);
  EXPECT_LT(distance(found.s, Vector{plain.s[0] / 2, plain.s[1] / 3, plain.s[2]}), 1e-10);

  // For a definite one, the step is the Newton step cut to s'Bs = radius^2.
  Random random(16);
  const DenseMatrix b = random.with_eigenvalues(random.vector(8, 0.1, 5));
  const Vector s = PosedSubproblem("bunch_parlett", b, random.vector(8)).within(0.1).s;
  EXPECT_NEAR(dot(s, times(b, s)), 0.01, 1e-14);
}

TEST(LanczosStep, ReusesItsSpaceForASmallerRadius) {
  Random random(17);
  PosedSubproblem posed("lanczos", random.scattered(60, 0.1, 0), random.vector(60), Form::product);
  posed.expect_global_minimizer(2);
  const Index products = posed.products;
  posed.expect_global_minimizer(0.5);
  EXPECT_EQ(posed.products, products);
}

TEST(LanczosStep, MeasuresInTheNormOfThePreconditioner) {
  const auto quarter = [](Index n, const double* v, double* out, void*) {
    return assign_scaled(Span(out, n), 0.25, View(v, n)), CORDON_OK;
  };
  for (const char* step : {"lanczos", "steihaug"}) {
    PosedSubproblem posed(step, diagonal_matrix({1, -2, 3}), {1, 1, 1});
    must(cordon_subproblem_set_preconditioner(posed.handle(), quarter, nullptr));
    EXPECT_NEAR(norm(posed.within(1).s), 0.5, 1e-12);
  }
}

TEST(GlobalStep, ACheckpointCanEndItBetweenFactorizations) {
  Random random(18);
  const SymmetricMatrix b(random.scattered(120, 0.5, 0));
  const Vector g = random.vector(120);
  Vector s(120);
  const Checkpoint out_of_time = [calls = 0]() mutable {
    ++calls < 2 ? void() : throw std::runtime_error("late");
  };
  ExactStep solver(kFullAccuracy);
  solver.pose({.hessian = &b, .gradient = g, .checkpoint = &out_of_time});
  EXPECT_THROW(solver.solve(Region::ball(1), s), std::runtime_error);
  EXPECT_EQ(solver.factorizations(), 1);
}

TEST(SubproblemCall, NamesWhatIsWrong) {
  cordon_subproblem* empty = nullptr;
  EXPECT_ERROR(cordon_subproblem_create("doglge", 2, &empty), CORDON_ERROR_ARGUMENT,
               "did you mean \"dogleg\"");
  must(cordon_subproblem_create("exact", 2, &empty));
  Vector s{7, 7};
  EXPECT_ERROR(cordon_subproblem_solve(empty, 1, s.data(), nullptr, nullptr), CORDON_ERROR_ARGUMENT,
               "no Hessian");
  cordon_subproblem_destroy(empty);
  const PosedSubproblem posed("dogleg", diagonal_matrix({1, 1}), {1, 1});
  EXPECT_ERROR(cordon_subproblem_solve(posed.handle(), -1, s.data(), nullptr, nullptr), CORDON_ERROR_ARGUMENT,
               "radius = -1");
  EXPECT_ERROR(cordon_subproblem_solve_regularized(posed.handle(), 1, 3, s.data(), nullptr, nullptr),
               CORDON_ERROR_UNSUPPORTED, "radius");
  EXPECT_EQ(s, (Vector{7, 7}));
}

}  // namespace
}  // namespace cordon::test
