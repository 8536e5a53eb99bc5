#pragma once

#include <memory>

#include "linalg/workspace.hpp"
#include "problem/box.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// Steps inside the bounds, after Lin and Moré (1999). A projected search along the gradient picks a face.
// Then, in turn, another solver minimizes on the face, and a projected search towards its answer finds the
// next face. Any number of bounds can change in one search.
class ProjectedSearch final : public Subproblem {
 public:
  // How much work a step deserves.
  enum class Effort {
    hasty,     // as light, but first tries the face that the gradient shows, which saves most products
    light,     // products are dear beside the model's accuracy: stops at the first face that gains well
    adaptive,  // the same, until a small forcing term shows that the model can be believed
    thorough,  // faces are cheap: minimizes over the box
  };

  // `face_solver` must take scales.
  ProjectedSearch(const Box& bounds, std::unique_ptr<Subproblem> face_solver, Effort effort)
      : bounds_(bounds), face_solver_(std::move(face_solver)), effort_(effort) {}

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  bool is_at_bound(Index j, double step) const;
  double search_along_gradient(double radius, Span step);
  double try_gradient_step(double alpha, double radius);
  double slope_off_bounds(View step);
  double explore(double radius, double decrease, Span step);
  void descend_faces(double radius, double enough, Span step, Step& result);
  double pose_face(View step);
  double search_towards_target(double decrease, Span step);
  void pose_unblocked_face();
  bool try_unblocked_face(double radius, Span step, Step& result);
  double radius_of(const Region& region, Span step);

  const Box& bounds_;
  std::unique_ptr<Subproblem> face_solver_;
  Effort effort_;
  QuadraticModel model_;
  bool is_posed_without_offset_ = false;  // the face solver holds this model, on the face of free_
  double held_length_ = 0;                // of the part of the step that has reached its bounds
  double largest_free_slope_ = 0;
  double gradient_step_ = 0;  // the multiple of the gradient at which the model is least
  Workspace workspace_;
  Span free_;
  Span target_;
  Span trial_;
  Span work_;  // holds the gradient on the face while the face solver needs it
};

}  // namespace cordon
