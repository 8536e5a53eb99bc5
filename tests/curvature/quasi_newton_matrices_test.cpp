#include <gtest/gtest.h>

#include "curvature/compact_secant.hpp"
#include "curvature/dense_secant.hpp"
#include "curvature/structured_secant.hpp"
#include "subproblem/compact_step.hpp"
#include "subproblem/exact_step.hpp"
#include "subproblem/scaled_subproblem.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

Vector image_under(Curvature& curvature, View v) {
  Vector out(v.size());
  curvature.hessian_at({}).apply(v, out);
  return out;
}

void teach(Curvature& curvature, const DenseMatrix& truth, View step) {
  Vector change = times(truth, step);
  curvature.learn({step, change});
}

std::vector<std::unique_ptr<Curvature>> every_secant_matrix(Index n) {
  std::vector<std::unique_ptr<Curvature>> all;
  for (const SecantFormula& formula : {bfgs_formula(), sr1_formula(), psb_formula()})
    all.push_back(std::make_unique<DenseSecant>(n, formula));
  for (const SecantFormula& formula : {bfgs_formula(), sr1_formula()})
    all.push_back(std::make_unique<LimitedMemory>(n, 3, formula));
  all.push_back(std::make_unique<SubspaceSecant>(n, 8, bfgs_formula()));
  return all;
}

TEST(SecantMatrices, SatisfyTheLatestSecantEquation) {
  Random random(21);
  const DenseMatrix truth = random.with_eigenvalues(random.vector(30, 0.1, 10));
  for (const auto& curvature : every_secant_matrix(30)) {
    teach(*curvature, truth, random.vector(30));
    for (int update = 0; update < 8; ++update) {
      const Vector s = random.vector(30);
      teach(*curvature, truth, s);
      EXPECT_LT(distance(image_under(*curvature, s), times(truth, s)), 1e-9);
    }
  }
}

TEST(SecantMatrices, KhalfansUpdateMatchesTheValue) {
  Random random(22);
  for (const auto& curvature : every_secant_matrix(10)) {
    teach(*curvature, random.with_eigenvalues(random.vector(10, 1, 3)), random.vector(10));
    const Vector s = random.vector(10);
    const double before = dot(s, image_under(*curvature, s)) / 2;
    curvature->learn_from_value(s, 0.7);
    EXPECT_NEAR(dot(s, image_under(*curvature, s)) / 2, before + 0.7, 1e-10);
  }
}

TEST(SecantMatrices, Sr1LearnsAnIndefiniteQuadraticWhileBfgsStaysDefinite) {
  Random random(23);
  const DenseMatrix truth = random.with_eigenvalues({-2, -1, 1, 2, 3});
  DenseSecant sr1(5, sr1_formula());
  DenseSecant bfgs(5, bfgs_formula());
  for (int update = 0; update < 12; ++update) {
    const Vector s = random.vector(5);
    teach(sr1, truth, s);
    teach(bfgs, truth, s);
  }
  const Vector v = random.vector(5);
  EXPECT_LT(distance(image_under(sr1, v), times(truth, v)), 1e-8);
  EXPECT_TRUE(DenseCholesky().factor(bfgs.matrix().dense()));
}

TEST(SecantMatrices, TheSubspaceFormEqualsTheFullMatrix) {
  Random random(24);
  const DenseMatrix truth = random.with_eigenvalues(random.vector(20, 0.5, 5));
  DenseSecant full(20, bfgs_formula());
  SubspaceSecant subspace(20, 12, bfgs_formula());
  for (int update = 0; update < 5; ++update) {
    const Vector s = random.vector(20);
    teach(full, truth, s);
    teach(subspace, truth, s);
  }
  const Vector v = random.vector(20);
  EXPECT_LT(distance(image_under(subspace, v), image_under(full, v)), 1e-11);
}

TEST(CompactSteps, AgreeWithTheExactStepOnChangingFaces) {
  constexpr Index kSize = 70;
  Random random(25);
  const DenseMatrix truth = random.with_eigenvalues(random.vector(kSize, -1, 6));
  for (const SecantFormula& formula : {bfgs_formula(), sr1_formula()}) {
    LimitedMemory memory(kSize, 4, formula);
    CompactStep euclidean(memory.matrix(), CompactStep::Norm::euclidean);
    CompactStep shaped(memory.matrix(), CompactStep::Norm::shape_changing);
    ScaledSubproblem exact(std::make_unique<ExactStep>(kFullAccuracy));
    Vector free(kSize, 1);
    Vector s(kSize);
    Vector work(kSize);
    for (int update = 0; update < 9; ++update) {
      teach(memory, truth, random.vector(kSize));
      free[random.integer(0, kSize - 1)] = 0;
      const Vector g = random.vector(kSize);
      const QuadraticModel model{.hessian = &memory.matrix(), .gradient = g, .scales = free};
      for (Subproblem* solver : std::initializer_list<Subproblem*>{&euclidean, &shaped, &exact})
        solver->pose(model);
      for (const double radius : {100.0, 0.3}) {
        const double best = exact.solve(Region::ball(radius), s).decrease;
        EXPECT_NEAR(euclidean.solve(Region::ball(radius), s).decrease / best, 1, 1e-8);
        EXPECT_NEAR(model.decrease(s, work) / best, 1, 1e-8);
        // The shape-changing region holds the ball, and lies within sqrt(2m + 1) of it.
        const double promised = shaped.solve(Region::ball(radius), s).decrease;
        EXPECT_NEAR(model.decrease(s, work) / promised, 1, 1e-8);
        EXPECT_GE(promised, best * (1 - 1e-8));
        EXPECT_LE(norm(s), 3.0001 * radius);
      }
    }
  }
}

TEST(StructuredSecant, FitsItsSecantAndVanishesWithTheResiduals) {
  Random random(26);
  for (const auto formula :
       {StructuredSecant::Formula::nl2sol, StructuredSecant::Formula::bartholomew_biggs}) {
    StructuredSecant secant(4, formula);
    const Vector s = random.vector(4, 0.5, 1);
    const Vector wanted = random.vector(4, 0.5, 1);
    secant.learn({s, wanted, random.vector(4, 1, 2), 1});
    Vector image(4);
    secant.matrix().apply(s, image);
    EXPECT_LT(distance(image, wanted), 1e-13);
    secant.learn({random.vector(4), Vector(4), s, 0});
    EXPECT_EQ(max_norm(secant.matrix().values()), 0);
  }
}

}  // namespace
}  // namespace cordon::test
