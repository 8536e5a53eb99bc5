// The evaluator's way with several points at once.
#include "problem/evaluator.hpp"

namespace cordon {
namespace {

void resize_to_zeros(DenseMatrix& matrix, Index rows, Index cols) {
  matrix.resize(rows, cols);
  fill(matrix.values(), 0);
}

}  // namespace

const List<bool>& Evaluator::evaluate_all(std::span<Point> points, Parts parts) {
  is_defined_.assign(points.size(), false);
  pending_.clear();
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (!problem_.batch) {
      is_defined_[k] = evaluate(points[k], parts);
    } else if (settle_without_callback(points[k])) {
      is_defined_[k] = points[k].has_value();
    } else {
      pending_.push_back(static_cast<Index>(k));
    }
  }
  if (pending_.empty()) return is_defined_;

  // The points that the limit allows are still worth having: one of them may be the best.
  const bool passes_limit = std::ssize(pending_) > evaluations_left();
  if (passes_limit) pending_.resize(evaluations_left());
  if (pending_.size() == 1) {
    is_defined_[pending_.front()] = evaluate(points[pending_.front()], parts);
  } else if (!pending_.empty()) {
    call_batch(points, parts);
    read_batch(points, parts);
  }
  if (passes_limit) throw Interruption{Status::evaluation_limit};
  return is_defined_;
}

void Evaluator::call_batch(std::span<const Point> points, Parts parts) {
  const Index count = std::ssize(pending_);
  check_time();
  counts_.evaluations += count;
  batch_.x.resize(problem_.n, count);
  for (Index k = 0; k < count; ++k) copy(in_user_units(points[pending_[k]].x, user_x_), batch_.x.column(k));
  resize_to_zeros(batch_.objectives, parts.objective && problem_.objective.is_given() ? 1 : 0, count);
  resize_to_zeros(batch_.residuals, parts.residuals ? problem_.residuals.size : 0, count);
  resize_to_zeros(batch_.constraints, parts.constraints ? problem_.constraints.size : 0, count);
  batch_.codes.assign(count, CORDON_OK);
  if (!run_callback("batch", [this] { return problem_.batch(batch_); }))
    std::ranges::fill(batch_.codes, CORDON_UNDEFINED);
}

// Points are taken in their order, whichever was finished first. A stop takes effect after all of them.
void Evaluator::read_batch(std::span<Point> points, Parts parts) {
  has_last_gradient_ = false;
  for (Index k = 0; k < std::ssize(pending_); ++k) {
    Point& point = points[pending_[k]];
    const int code = batch_.codes[k];
    const bool has_values = code != CORDON_STOP && run_callback("batch", [code] { return code; });
    point.objective = batch_.objectives.rows() > 0 ? batch_.objectives(0, k) : 0;
    point.residuals.assign(problem_.residuals.size, 0);
    point.constraints.assign(problem_.rows(), 0);
    copy(batch_.residuals.column(k), point.residuals);
    copy(batch_.constraints.column(k), point.constraints);
    is_defined_[pending_[k]] = record(point, parts, has_values && has_finite_values(point));
  }
  if (std::ranges::count(batch_.codes, CORDON_STOP) > 0) throw Interruption{Status::stopped};
}

}  // namespace cordon
