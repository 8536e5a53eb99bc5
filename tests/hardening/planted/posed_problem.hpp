// A planted problem behind the C ABI, in any layout and with any kind of callback.
#pragma once

#include <functional>
#include <memory>

#include "cordon/cordon.h"
#include "hardening/planted/planted_problem.hpp"

namespace cordon::test {

enum class Supplied { values, batches, gradients, hessian_products, products_alone, hessians };

inline constexpr std::array kAllSupplied{Supplied::values,         Supplied::batches,
                                         Supplied::gradients,      Supplied::hessian_products,
                                         Supplied::products_alone, Supplied::hessians};

inline constexpr std::array kAllLayouts{CORDON_DENSE_ROWS,
                                        CORDON_DENSE_COLUMNS,
                                        CORDON_COORDINATE,
                                        CORDON_CSR,
                                        CORDON_CSC,
                                        CORDON_COORDINATE + CORDON_ONE_BASED,
                                        CORDON_CSR + CORDON_ONE_BASED,
                                        CORDON_CSC + CORDON_ONE_BASED};

// The callbacks allocate nothing and change nothing, so threads may share the problem.
class PosedProblem {
 public:
  // Sparse entries come shuffled and repeated. A sparse layout without derivatives asks for coloured
  // differences.
  PosedProblem(PlantedProblem planted, Supplied supplied, int layout = CORDON_DENSE_ROWS);
  ~PosedProblem();
  PosedProblem(const PosedProblem&) = delete;
  PosedProblem& operator=(const PosedProblem&) = delete;

  cordon_problem* handle() const { return handle_; }
  // For the message of a failed expectation.
  std::string label() const;

  const PlantedProblem planted;
  const Supplied supplied;
  // Multiplies the gradient and the residual Jacobian.
  double slope_sign = 1;
  // Ends every callback, and gives its code. x is empty for the callbacks of a loss.
  std::function<int(View x, Span output)> after_call;

 private:
  class Callbacks;

  int layout_;
  cordon_problem* handle_ = nullptr;
  std::unique_ptr<Callbacks> callbacks_;
};

}  // namespace cordon::test
