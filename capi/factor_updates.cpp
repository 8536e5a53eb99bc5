#include "linalg/factors/factor_updates.hpp"

#include "boundary.hpp"
#include "problem/assembly.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

enum class Triangle { lower, upper, both };

DenseMatrix read_triangle(const char* name, const double* values, Index rows, Index cols, Triangle part) {
  require_dense_memory(rows, cols, 2);
  DenseMatrix matrix(rows, cols);
  for (Index j = 0; j < cols; ++j) {
    const Index end = part == Triangle::upper ? std::min(j + 1, rows) : rows;
    for (Index i = part == Triangle::lower ? j : 0; i < end; ++i) {
      matrix(i, j) = present(values, name)[i + j * rows];
      if (!std::isfinite(matrix(i, j))) fail(Fault::argument, name, "[", i + j * rows, "] is not finite");
    }
  }
  return matrix;
}

Ldl read_ldl(Index n, const double* values, Index least_order) {
  check_size("n", n, least_order);
  DenseMatrix factors = read_triangle("ldl", values, n, n, Triangle::lower);
  for (Index j = 0; j < n; ++j) {
    if (factors(j, j) <= 0) fail(Fault::argument, "D[", j, "] = ", factors(j, j), " must be positive");
  }
  return Ldl(std::move(factors));
}

void write_ldl(const Ldl& ldl, bool is_definite, double* out) {
  const DenseMatrix& factors = ldl.factors();
  if (!is_definite) fail(Fault::indefinite, "the changed matrix is not positive definite");
  if (!all_finite(factors.values())) fail(Fault::argument, "the changed matrix overflows");
  for (Index j = 0, n = factors.rows(); j < n; ++j)
    std::ranges::copy(factors.column(j).subspan(j), present(out, "out") + j * (n + 1));
}

}  // namespace

int cordon_ldl_update(int64_t n, double* ldl, double weight, const double* u, const double* v) {
  return computing(__func__, [&] {
    Ldl factors = read_ldl(n, ldl, 1);
    if (!std::isfinite(weight)) fail(Fault::argument, "weight = ", weight, " is not finite");
    const View first = finite_array("u", u, n);
    write_ldl(factors,
              v == nullptr ? factors.add(weight, first) : factors.add(weight, first, finite_array("v", v, n)),
              ldl);
  });
}

int cordon_ldl_append(int64_t n, const double* ldl, const double* column, double* out) {
  return computing(__func__, [&] {
    Ldl factors = read_ldl(n, ldl, 0);
    write_ldl(factors, factors.append(finite_array("column", column, n + 1)), out);
  });
}

int cordon_ldl_remove(int64_t n, const double* ldl, int64_t position, double* out) {
  return computing(__func__, [&] {
    Ldl factors = read_ldl(n, ldl, 1);
    if (position < 0 || position >= n)
      fail(Fault::argument, "position = ", position, " is not from 0 to ", n - 1);
    factors.remove(position);
    write_ldl(factors, true, out);
  });
}

int cordon_qr_update(int64_t m, int64_t n, double* q, double* r, const double* u, const double* v) {
  return computing(__func__, [&] {
    check_size("m", m, 1);
    check_size("n", n, 1);
    DenseMatrix orthogonal = read_triangle("q", q, m, m, Triangle::both);
    DenseMatrix triangle = read_triangle("r", r, m, n, Triangle::upper);
    update_qr(orthogonal, triangle, finite_array("u", u, m), finite_array("v", v, n));
    std::ranges::copy(orthogonal.values(), q);
    std::ranges::copy(triangle.values(), r);
  });
}
