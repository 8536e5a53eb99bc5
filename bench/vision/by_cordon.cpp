#include <cordon/cordon.hpp>

#include "support/measure.hpp"
#include "vision/formulas.hpp"
#include "vision/solvers.hpp"

namespace cordon::bench {
namespace {

Ending solve_by_cordon(const Task& task) {
  const Clock clock;
  const Scene& scene = task.scene;
  Problem problem(std::ssize(scene.start));
  const auto add_links = [&]<std::size_t From, std::size_t To>(auto formula) {
    problem.add_residuals(
        "links", std::ssize(scene.links),
        [&](Index k) { return runs<From, To>(scene.links[k].from, scene.links[k].to); },
        [formula, numbers = scene.numbers.data(), each = scene.numbers.size() / scene.links.size()](
            const auto& x, Index k) { return formula(&x[0], &x[From], numbers + k * each); });
  };
  if (scene.kind == Scene::Kind::bundle)
    add_links.operator()<9, 3>([](auto... given) { return reprojection_error(given...); });
  if (scene.kind == Scene::Kind::planar_graph)
    add_links.operator()<3, 3>([](auto... given) { return planar_motion_error(given...); });
  if (scene.kind == Scene::Kind::spatial_graph) {
    add_links.operator()<7, 7>([](auto... given) { return spatial_motion_error(given...); });
    Indices rotations;
    for (Index j = 0; j < problem.size(); ++j) {
      if (j % 7 >= 3) rotations.push_back(j);
    }
    problem.add_manifold(Manifold::quaternion, rotations, 4);
  }
  if (task.huber > 0) problem.set_group_loss("links", "huber", task.huber);

  Options options;
  options.set("threads", task.threads).set("max_iterations", task.iterations).set("max_seconds", kTimeLimit);
  if (task.listen) options.set_monitor([&](const Findings& so_far) { task.listen(so_far.objective()); });
  const Result result = problem.solve(scene.start, options);
  return {result.objective(), clock.seconds()};
}

}  // namespace

VisionSolver by_cordon() { return {"cordon", solve_by_cordon}; }

}  // namespace cordon::bench
