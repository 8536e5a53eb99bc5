#pragma once

#include "methods/smooth/loop_rules.hpp"
#include "subproblem/newton_point.hpp"

namespace cordon {

// The lengths from which the adaptive radius rules of Shi, Zhang and Shen (2007) start at each iterate.
// B^ is B plus the least whole multiple of I that makes it positive definite.
class LocalLengths {
 public:
  explicit LocalLengths(LocalQuadratic& model) : model_(model) {}

  double gradient();  // TRI: |g|
  double cauchy();    // TRS: |g|^3 / g'B^g, where B^ need only be positive along g
  double newton();    // TRN: |inverse(B^) g|
  double zhang();     // TRZ: |g| |inverse(B^)|

 private:
  LocalQuadratic& model_;
  NewtonPoint newton_point_;
  Vector work_;
};

}  // namespace cordon
