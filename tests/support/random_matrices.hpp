// Seeded matrices with known properties, and plain loops to check results against.
#pragma once

#include <random>

#include "linalg/matrix.hpp"

namespace cordon::test {

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low = -1, double high = 1) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  Index integer(Index low, Index high) { return low + static_cast<Index>(engine_() % (high - low + 1)); }

  Vector vector(Index n, double low = -1, double high = 1) {
    Vector v(n);
    for (double& entry : v) entry = uniform(low, high);
    return v;
  }

  DenseMatrix matrix(Index rows, Index cols) {
    DenseMatrix a(rows, cols);
    for (double& entry : a.values()) entry = uniform();
    return a;
  }

  DenseMatrix orthogonal(Index n) {
    DenseMatrix q = matrix(n, n);
    for (Index j = 0; j < n; ++j) {
      for (int pass = 0; pass < 2; ++pass) {
        for (Index k = 0; k < j; ++k) add_scaled(q.column(j), -dot(q.column(k), q.column(j)), q.column(k));
      }
      normalize(q.column(j));
    }
    return q;
  }

  // Symmetric, with both triangles filled.
  DenseMatrix with_eigenvalues(const Vector& eigenvalues) {
    return from_spectrum(orthogonal(std::ssize(eigenvalues)), eigenvalues);
  }

  // Symmetric, with about `density` of the entries off the diagonal filled.
  DenseMatrix scattered(Index n, double density, double diagonal_shift) {
    DenseMatrix a(n, n);
    for (Index j = 0; j < n; ++j) {
      a(j, j) = uniform() + diagonal_shift;
      for (Index i = j + 1; i < n; ++i) a(i, j) = a(j, i) = uniform(0, 1) < density ? uniform() : 0;
    }
    return a;
  }

  static DenseMatrix from_spectrum(const DenseMatrix& vectors, const Vector& eigenvalues) {
    DenseMatrix a(vectors.rows(), vectors.rows());
    for (Index k = 0; k < vectors.cols(); ++k) add_outer_product(a, eigenvalues[k], vectors.column(k));
    mirror_lower(a);
    return a;
  }

 private:
  std::mt19937_64 engine_;
};

inline Vector times(const DenseMatrix& a, View v) {
  Vector out(a.rows());
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) out[i] += a(i, j) * v[j];
  }
  return out;
}

inline double distance(View a, View b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i] - b[i])) return kInfinity;
    largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

// The nonzeros of a symmetric matrix, stored sparsely.
inline SymmetricMatrix sparse_copy(const DenseMatrix& a) {
  Coordinates entries;
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = j; i < a.rows(); ++i) {
      if (a(i, j) != 0) entries.add(i, j);
    }
  }
  Indices slots;
  SymmetricMatrix sparse(a.rows(), entries, slots);
  for (Index k = 0; k < entries.size(); ++k) sparse.values()[slots[k]] = a(entries.rows[k], entries.cols[k]);
  return sparse;
}

}  // namespace cordon::test
