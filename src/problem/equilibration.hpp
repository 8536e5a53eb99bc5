#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Sizes of variables for which, in each of some functions, all terms are as nearly equal as least squares in
// their logarithms can make them (Curtis and Reid 1972). The answer does not depend on the present units.
class Equilibration {
 public:
  // There is room for that many terms, beside three for each variable and one for each function.
  Equilibration(Index variables, Index functions, Index terms);

  // The term coefficient * x^degree. A coefficient that is zero or not finite adds nothing.
  void add(Index function, Index variable, double coefficient, float degree = 1) {
    if (!std::isnormal(coefficient)) return;
    terms_.push_back({static_cast<Index32>(function), static_cast<Index32>(variable),
                      static_cast<float>(std::log2(std::abs(coefficient))), degree});
  }
  void add_constant(Index function, double value) { add(function, std::ssize(variables_) - 1, value); }
  void fix(Index variable, double size) {
    variables_[variable] = {static_cast<float>(std::log2(size)), false};
  }

  // Each sweep fits the functions' sizes, and then the variables'.
  void solve(int sweeps);
  double size(Index variable) const { return std::exp2(double{variables_[variable].logarithm}); }

 private:
  // coefficient + degree * the variable's logarithm - the function's should vanish.
  struct Term {
    Index32 function;
    Index32 variable;
    float coefficient;  // its logarithm
    float degree;
  };
  struct Size {
    float logarithm = 0;
    bool is_free = true;
  };
  struct Sums {
    double error = 0;
    double weight = 0;
  };

  template <bool are_functions>
  void relax(bool is_robust);

  List<Term> terms_;
  List<Size> variables_;  // the last is the constant 1
  List<Size> functions_;
  List<Sums> sums_;
};

}  // namespace cordon
