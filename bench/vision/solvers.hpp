// Each library, from building the problem to the end of its solve.
#pragma once

#include <functional>

#include "vision/scene.hpp"

namespace cordon::bench {

struct Task {
  const Scene& scene;
  int threads = 1;
  double huber = 0;  // the scale of that loss, if there is one
  int iterations = 1000;
  std::function<void(double cost)> listen;  // at the start and after each iteration; may be null
};

inline constexpr double kTimeLimit = 20;

struct Ending {
  double cost;
  double seconds;  // without taking the problem apart again
};

struct VisionSolver {
  std::string name;
  std::function<Ending(const Task& task)> solve;
};

VisionSolver by_cordon();
// One for each linear solver that suits the scene. None if Ceres is not installed.
std::vector<VisionSolver> by_ceres(const Scene& scene);

}  // namespace cordon::bench
