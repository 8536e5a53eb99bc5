#pragma once

#include <typeinfo>

#include "linalg/vector.hpp"

namespace cordon {

// Holds the quasi-Newton matrix of a run beyond its end, so that a warm solve can go on with it. The matrix
// must refer to nothing in the run.
class LearntMatrix {
 public:
  // The last solve's, or else a new one from `make`. Only the first that a run asks for is held.
  template <class Make>
  auto resume_or(Make make) {
    using Matrix = typename decltype(make())::element_type;
    const bool is_first = !std::exchange(is_taken_, true);
    was_resumed_ = is_first && matrix_ && *type_ == typeid(Matrix);
    if (was_resumed_) return std::static_pointer_cast<Matrix>(matrix_);
    std::shared_ptr<Matrix> made = make();
    if (is_first) matrix_ = made, type_ = &typeid(Matrix);
    return made;
  }
  template <class Matrix, class... Arguments>
  std::shared_ptr<Matrix> resume_or_make(const Arguments&... arguments) {
    return resume_or([&] { return make_recycled<Matrix>(arguments...); });
  }
  // Whether the last that was asked for has learnt already.
  bool was_resumed() const { return was_resumed_; }
  void begin_run() { is_taken_ = was_resumed_ = false; }

 private:
  std::shared_ptr<void> matrix_;
  const std::type_info* type_ = nullptr;
  bool is_taken_ = false;
  bool was_resumed_ = false;
};

}  // namespace cordon
