// Matrices known by what they do to vectors.
#pragma once

#include "linalg/vector.hpp"

namespace cordon {

class SymmetricMatrix;

class LinearOperator {
 public:
  virtual ~LinearOperator() = default;
  virtual Index rows() const = 0;
  virtual Index cols() const = 0;
  virtual void apply(View v, Span out) const = 0;
  virtual void apply_transposed(View v, Span out) const = 0;
};

class SymmetricOperator {
 public:
  virtual ~SymmetricOperator() = default;
  virtual Index size() const = 0;
  virtual void apply(View v, Span out) const = 0;

  // v'Av. `work` has the size of v and is overwritten.
  virtual double curvature_along(View v, Span work) const {
    apply(v, work);
    return dot(v, work);
  }
  // The stored matrix, or null when there are only products.
  virtual const SymmetricMatrix* entries() const { return nullptr; }
};

// Bounds that are cheap to find.
struct SpectrumBounds {
  double lowest = kInfinity;          // no eigenvalue lies below
  double highest = -kInfinity;        // no eigenvalue lies above
  double least_diagonal = kInfinity;  // some eigenvalue lies at or below

  // Takes in one of Gershgorin's discs.
  void include_disc(double centre, double radius) {
    lowest = std::min(lowest, centre - radius);
    highest = std::max(highest, centre + radius);
    least_diagonal = std::min(least_diagonal, centre);
  }
};

// A symmetric matrix A for which systems in A + shift * I can be solved.
class ShiftedSystem : public SymmetricOperator {
 public:
  // False when A + shift * I is not positive definite.
  virtual bool factor(double shift) = 0;
  // Overwrites b with the solution, for the last shift, which must have succeeded.
  virtual void solve(Span b) const = 0;
  virtual SpectrumBounds spectrum_bounds() = 0;
  // The number of solves that take as long as one factorization.
  virtual double solves_per_factorization() const { return 1; }
};

}  // namespace cordon
