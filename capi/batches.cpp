// The entry points that deal in several points at once: the batch callback, and points evaluated earlier.
#include "boundary.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

double* wanted_values(DenseMatrix& values) { return values.rows() > 0 ? values.data() : nullptr; }

void check_known_values(const char* name, const double* values, bool is_needed) {
  if (is_needed && values == nullptr)
    fail(Fault::argument, name,
         " is null, but the problem has such a function, so each point needs its values");
  if (!is_needed && values != nullptr)
    fail(Fault::argument, name, " is given, but the problem has no such function; set the functions first");
}

void check_known_count(const char* name, Index count, Index expected) {
  if (count != expected) fail(Fault::argument, name, " = ", count, ", but the problem has ", expected);
}

Vector values_of_point(const double* values, Index size, Index k) {
  return size > 0 ? Vector(values + k * size, values + (k + 1) * size) : Vector();
}

}  // namespace

int cordon_problem_set_batch(cordon_problem* problem, cordon_batch_fn batch, void* user) {
  return guarded(__func__, [&] {
    BatchFunction& function = present(problem, "problem")->batch;
    function = nullptr;
    if (batch == nullptr) return;
    function = [=](Batch& points) {
      return batch(points.x.rows(), points.x.cols(), points.x.data(), wanted_values(points.objectives),
                   points.residuals.rows(), wanted_values(points.residuals), points.constraints.rows(),
                   wanted_values(points.constraints), points.codes.data(), user);
    };
  });
}

int cordon_problem_set_known_points(cordon_problem* problem, int64_t count, const double* x,
                                    const double* objectives, int64_t residual_count, const double* residuals,
                                    int64_t constraint_count, const double* constraints) {
  return guarded(__func__, [&] {
    Problem& p = *present(problem, "problem");
    check_size("count", count, 0);
    if (count > kLargestSize / p.n) fail(Fault::argument, "count = ", count, " points are too many to store");
    if (count > 0) {
      finite_array("x", x, count * p.n);
      check_known_count("residual_count", residual_count, p.residual_count());
      check_known_count("constraint_count", constraint_count, p.constraint_count());
      check_known_values("objectives", objectives, p.has_objective());
      check_known_values("residuals", residuals, p.residual_count() > 0);
      check_known_values("constraints", constraints, p.constraint_count() > 0);
    }
    List<Point> points(count);
    for (Index k = 0; k < count; ++k) {
      points[k] = {values_of_point(x, p.n, k), objectives != nullptr ? objectives[k] : 0,
                   values_of_point(residuals, p.residual_count(), k),
                   values_of_point(constraints, p.constraint_count(), k)};
    }
    p.known_points = KnownPoints(std::move(points), p.has_objective());
  });
}
