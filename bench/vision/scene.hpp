// Bundles and pose graphs, from files or generated.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace cordon::bench {

struct Scene {
  enum class Kind { bundle, planar_graph, spatial_graph };

  // An observation of a point by a camera, or the measured motion from one pose to another.
  struct Link {
    std::int64_t from;  // the first variable of each
    std::int64_t to;
  };

  const double* numbers_of(std::size_t link) const { return &numbers[link * numbers.size() / links.size()]; }

  Kind kind = Kind::bundle;
  // Cameras of 9 variables and then points of 3; or poses (x, y, angle); or poses (position, quaternion with
  // its real part last).
  std::vector<double> start;
  std::int64_t camera_variables = 0;
  std::vector<Link> links;
  // For each link the pixel; or the motion, as a pose, and then the root of its information matrix, by
  // columns.
  std::vector<double> numbers;
};

// In the format of BAL (Agarwal, Snavely, Seitz and Szeliski 2010) or of g2o.
Scene read_scene(const std::string& path);

// Cameras along a street, each of which shares points with its neighbours.
Scene generate_bundle(std::int64_t observations);

}  // namespace cordon::bench
