// The residuals, which both libraries differentiate.
#pragma once

#include <Eigen/Geometry>
#include <cmath>
#include <numbers>

namespace cordon::bench {

template <class T, int Size>
using Column = Eigen::Matrix<T, Size, 1>;

// A camera is a rotation vector, a translation, a focal length and two radial distortions.
template <class T>
Column<T, 2> reprojection_error(const T* camera, const T* point, const double* pixel) {
  const Eigen::Map<const Column<T, 3>> rotation(camera);
  const Eigen::Map<const Column<T, 3>> position(point);
  const T squared_angle = rotation.squaredNorm();
  Column<T, 3> seen = rotation.cross(position);
  if (squared_angle > 1e-16) {
    const T angle = sqrt(squared_angle);
    const T cosine = cos(angle);
    seen = seen * (sin(angle) / angle) + position * cosine +
           rotation * (rotation.dot(position) * (1.0 - cosine) / squared_angle);
  } else {
    seen += position;
  }
  seen += Eigen::Map<const Column<T, 3>>(camera + 3);
  const Column<T, 2> image = seen.template head<2>() * (-1.0 / seen[2]);
  const T squared_radius = image.squaredNorm();
  const T gain = camera[6] * (1.0 + squared_radius * (camera[7] + camera[8] * squared_radius));
  return {gain * image[0] - pixel[0], gain * image[1] - pixel[1]};
}

template <class T>
Column<T, 3> planar_motion_error(const T* from, const T* to, const double* measured) {
  constexpr double kTurn = 2 * std::numbers::pi;
  const T cosine = cos(from[2]);
  const T sine = sin(from[2]);
  const T east = to[0] - from[0];
  const T north = to[1] - from[1];
  const T angle = to[2] - from[2] - measured[2];
  const Column<T, 3> error(cosine * east + sine * north - measured[0],
                           cosine * north - sine * east - measured[1],
                           angle - kTurn * floor(angle / kTurn + 0.5));
  return Eigen::Map<const Eigen::Matrix3d>(measured + 3).lazyProduct(error);
}

template <class T>
Column<T, 6> spatial_motion_error(const T* from, const T* to, const double* measured) {
  using Position = Eigen::Map<const Column<T, 3>>;
  using Rotation = Eigen::Map<const Eigen::Quaternion<T>>;
  const Eigen::Quaternion<T> back = Rotation(from + 3).conjugate();
  const Eigen::Quaternion<T> turn =
      Eigen::Map<const Eigen::Quaterniond>(measured + 3).cast<T>() * (back * Rotation(to + 3)).conjugate();
  Column<T, 6> error;
  error << back * (Position(to) - Position(from)) - Eigen::Map<const Eigen::Vector3d>(measured),
      2.0 * turn.vec();
  return Eigen::Map<const Eigen::Matrix<double, 6, 6>>(measured + 7).lazyProduct(error);
}

}  // namespace cordon::bench
