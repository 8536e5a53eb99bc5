#include "vision/solvers.hpp"

#ifdef CORDON_BENCH_HAS_CERES
#include <ceres/ceres.h>

#include "support/measure.hpp"
#include "vision/formulas.hpp"

namespace cordon::bench {
namespace {

template <Scene::Kind kind>
struct LinkError {
  template <class T>
  bool operator()(const T* from, const T* to, T* residuals) const {
    const auto store = [&](const auto& error) { std::copy_n(error.data(), error.size(), residuals); };
    if constexpr (kind == Scene::Kind::bundle) store(reprojection_error(from, to, numbers));
    if constexpr (kind == Scene::Kind::planar_graph) store(planar_motion_error(from, to, numbers));
    if constexpr (kind == Scene::Kind::spatial_graph) store(spatial_motion_error(from, to, numbers));
    return true;
  }
  const double* numbers;
};

template <Scene::Kind kind, int... sizes>
ceres::CostFunction* differentiate(const double* numbers) {
  return new ceres::AutoDiffCostFunction<LinkError<kind>, sizes...>(new LinkError<kind>{numbers});
}

struct Listener final : ceres::IterationCallback {
  explicit Listener(const Task& given) : task(given) {}
  ceres::CallbackReturnType operator()(const ceres::IterationSummary& summary) override {
    if (summary.iteration == 0 || summary.step_is_successful) cost = summary.cost;
    task.listen(cost);
    return ceres::SOLVER_CONTINUE;
  }
  const Task& task;
  double cost = 0;
};

// As in Ceres' own examples, points are eliminated first, and the first pose of a graph is held.
Ending solve_by_ceres(const Task& task, ceres::LinearSolverType linear_solver) {
  const Clock clock;
  using enum Scene::Kind;
  const Scene& scene = task.scene;
  std::vector<double> x = scene.start;
  ceres::Problem problem;
  ceres::LossFunction* loss = task.huber > 0 ? new ceres::HuberLoss(task.huber) : nullptr;
  const auto make = scene.kind == bundle         ? differentiate<bundle, 2, 9, 3>
                    : scene.kind == planar_graph ? differentiate<planar_graph, 3, 3, 3>
                                                 : differentiate<spatial_graph, 6, 7, 7>;
  for (std::size_t k = 0; k < scene.links.size(); ++k)
    problem.AddResidualBlock(make(scene.numbers_of(k)), loss, &x[scene.links[k].from], &x[scene.links[k].to]);

  ceres::Solver::Options options;
  std::vector<double*> blocks;
  problem.GetParameterBlocks(&blocks);
  if (scene.kind == bundle) {
    options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
    for (double* block : blocks)
      options.linear_solver_ordering->AddElementToGroup(block,
                                                        block - x.data() < scene.camera_variables ? 1 : 0);
  } else {
    problem.SetParameterBlockConstant(blocks.front());
  }
  if (scene.kind == spatial_graph) {
    auto* poses = new ceres::ProductManifold<ceres::EuclideanManifold<3>, ceres::EigenQuaternionManifold>();
    for (double* block : blocks) problem.SetManifold(block, poses);
  }
  Listener listener(task);
  if (task.listen) options.callbacks.push_back(&listener);
  options.linear_solver_type = linear_solver;
  options.preconditioner_type = linear_solver == ceres::ITERATIVE_SCHUR ? ceres::SCHUR_JACOBI : ceres::JACOBI;
  options.num_threads = task.threads;
  options.max_num_iterations = task.iterations;
  options.max_solver_time_in_seconds = kTimeLimit;
  options.function_tolerance = 1e-9;
  options.logging_type = ceres::SILENT;
  FLAGS_minloglevel = google::GLOG_ERROR;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  return {summary.final_cost, clock.seconds()};
}

}  // namespace

std::vector<VisionSolver> by_ceres(const Scene& scene) {
  constexpr std::int64_t kLargestDense = 3000;
  std::vector kinds{ceres::SPARSE_SCHUR, scene.kind == Scene::Kind::bundle ? ceres::ITERATIVE_SCHUR
                                                                           : ceres::SPARSE_NORMAL_CHOLESKY};
  if (scene.kind == Scene::Kind::bundle && scene.camera_variables <= kLargestDense)
    kinds.push_back(ceres::DENSE_SCHUR);
  std::vector<VisionSolver> solvers;
  solvers.reserve(kinds.size());
  for (const ceres::LinearSolverType kind : kinds) {
    solvers.push_back({std::string("ceres ") + ceres::LinearSolverTypeToString(kind),
                       [kind](const Task& task) { return solve_by_ceres(task, kind); }});
  }
  return solvers;
}

}  // namespace cordon::bench
#else
std::vector<cordon::bench::VisionSolver> cordon::bench::by_ceres(const Scene& /*scene*/) { return {}; }
#endif
