#pragma once

#include <functional>

#include "linalg/blocks/block_matrix.hpp"
#include "problem/box.hpp"

namespace cordon {

// Differences of fourth order for many blocks at once. The five values of a stencil also show whether its
// step was too long or too short, so each block finds its own steps, in any units.
class LocalDifferences {
 public:
  // Writes the outputs of each block from its inputs, and returns a code of the ABI.
  using Function = std::function<int(Span x, Span outputs)>;

  struct Blocks {
    Index count;
    Index inputs;
    Index outputs;
    const BlockTable::Int* variables;
    const Box& bounds;
    double noise;  // relative, of the outputs
  };

  // `centre` has the outputs at x, which is put back. Writes outputs by inputs slopes for each block, by
  // rows, with NaN where no stencil had values. Returns CORDON_OK, or a code of the function that ends a
  // solve.
  int differentiate(const Function& function, const Blocks& blocks, Span x, View centre, Span slopes);

 private:
  // The search of one block for its step.
  struct Search {
    double x;
    double step;   // zero once it has ended
    Index middle;  // the node of the stencil that lies at x
    int direction;
    double least_error;
  };
  struct Quality {
    double truncation = 0;
    double rounding = kInfinity;
  };

  void lay_stencil(const Blocks& blocks, Index variable, Search& search) const;
  int sample(const Function& function, const Blocks& blocks, Index input, Span x);
  std::array<double, 5> values_of(const Search& search, Index output, View centre) const;
  Quality assess(const Blocks& blocks, Index block, View centre) const;
  void review(const Blocks& blocks, Index block, Index input, View centre, Span slopes);

  List<Search> searches_;
  Vector samples_;  // four sets of outputs
};

}  // namespace cordon
