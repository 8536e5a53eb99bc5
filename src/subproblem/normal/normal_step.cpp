#include "subproblem/normal/normal_step.hpp"

namespace cordon {

void NormalStep::pose(const QuadraticModel& model) {
  system_ = blocks_ != nullptr       ? blocks_
            : dense_.suits_hessian() ? static_cast<NormalSystem*>(&dense_)
                                     : &large_;
  system_->restrict_to(model.scales);
  is_on_face_ = !model.scales.empty();
  if (!is_on_face_) return solver_.pose(*system_, gradient_ = model.gradient, model.checkpoint);
  for (Vector* v : {&face_gradient_, &face_step_}) {
    v->reserve(model.gradient.size());
    set_size(*v, system_->size());
  }
  system_->gather(model.gradient, face_gradient_);
  solver_.pose(*system_, gradient_ = face_gradient_, model.checkpoint);
}

Step NormalStep::solve_on_face(const Region& region, Span step) {
  Step result = solver_.solve(region, step);
  if (system_ == &large_ && large_.is_factored() && region.is_ball() && result.multiplier == 0 &&
      !result.on_boundary)
    large_.undo_floor(gradient_, region.radius(), step, result);
  return result;
}

Step NormalStep::solve(const Region& region, Span step) {
  if (!is_on_face_) return solve_on_face(region, step);
  const Step result = face_step_.empty() ? Step{} : solve_on_face(region, face_step_);
  system_->scatter(face_step_, step);
  return result;
}

bool NormalStep::solve_damped(Span v, std::optional<double> multiplier) {
  if (system_ == nullptr || (multiplier ? !system_->factor(*multiplier) : !system_->is_factored()))
    return false;
  if (is_on_face_) system_->gather(v, face_step_);
  system_->solve(is_on_face_ ? Span(face_step_) : v);
  if (is_on_face_) system_->scatter(face_step_, v);
  scale(v, -1);
  return all_finite(v);
}

}  // namespace cordon
