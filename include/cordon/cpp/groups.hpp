// Formulas for many blocks, and the manifolds that their variables may live on.
#pragma once

#include <algorithm>

#include "functions.hpp"
#include "jet_functions.hpp"

namespace cordon {
inline namespace v1 {

enum class Terms {
  objective = CORDON_OBJECTIVE,
  residuals = CORDON_RESIDUALS,
  constraints = CORDON_CONSTRAINTS
};

enum class Manifold {
  sphere = CORDON_SPHERE,
  quaternion = CORDON_QUATERNION,
  stiefel = CORDON_STIEFEL,
  grassmann = CORDON_GRASSMANN,
};

// The arguments of cordon_group_fn. Derivatives that are not wanted are empty.
struct Blocks {
  Index first;
  Index count;
  View x;
  Span values;
  Span jacobians;
  View weights;
  Span hessians;
};
using GroupFunction = Callback<void(const Blocks& blocks)>;

// runs<9, 3>(a, b) are the nine variables from a on, and then the three from b on.
template <std::size_t... Lengths>
std::array<Index, (Lengths + ...)> runs(std::enable_if_t<(Lengths > 0), Index>... firsts) {
  std::array<Index, (Lengths + ...)> variables{};
  std::size_t next = 0;
  const auto append = [&](Index first, std::size_t length) {
    for (std::size_t k = 0; k < length; ++k) variables[next++] = first + static_cast<Index>(k);
  };
  (append(firsts, Lengths), ...);
  return variables;
}

namespace detail {

inline int relay_group(Index first, Index count, Index inputs, const double* x, Index outputs, double* values,
                       double* jacobians, const double* weights, double* hessians, void* user) {
  const auto part = [&](auto* numbers, Index each) {
    return span_of(numbers, numbers != nullptr ? count * each : 0);
  };
  return relay<GroupFunction>(
      user, Blocks{first, count, part(x, inputs), part(values, outputs), part(jacobians, outputs * inputs),
                   part(weights, outputs), part(hessians, inputs * inputs)});
}

// A formula gives a number, a std::array, or a vector of Eigen's with a fixed size.
template <class Outputs>
constexpr std::size_t count_of() {
  if constexpr (requires { Outputs::SizeAtCompileTime; }) {
    static_assert(Outputs::SizeAtCompileTime > 0, "a formula must give a fixed number of outputs");
    static_assert(std::is_same_v<Outputs, typename Outputs::PlainObject>,
                  "an expression of Eigen's would outlive its operands; return a matrix, or call eval()");
    return Outputs::SizeAtCompileTime;
  } else if constexpr (requires { std::tuple_size<Outputs>::value; }) {
    return std::tuple_size_v<Outputs>;
  } else {
    return 1;
  }
}

template <class Outputs>
const auto& output_of(const Outputs& outputs, std::size_t i) {
  if constexpr (requires { outputs.data(); }) {
    return outputs.data()[i];
  } else {
    return outputs;
  }
}

// Differentiates formula(x, block), or formula(x), where x is a std::array of N numbers or jets.
template <std::size_t N, int Order, class Formula>
class Differentiated {
 public:
  explicit Differentiated(Formula formula) : formula_(std::move(formula)) {}

  void operator()(const Blocks& blocks) const {
    if constexpr (Order == 2) {
      if (!blocks.hessians.empty()) return evaluate<Jet<N, 2>>(blocks);
    }
    blocks.jacobians.empty() ? evaluate<double>(blocks) : evaluate<Jet<N, 1>>(blocks);
  }

  template <class Number>
  auto call(const std::array<Number, N>& x, Index block) const {
    if constexpr (std::is_invocable_v<const Formula&, const std::array<Number, N>&, Index>) {
      return formula_(x, block);
    } else {
      return formula_(x);
    }
  }

 private:
  template <class Number>
  [[gnu::flatten]] void evaluate(const Blocks& blocks) const {
    std::array<Number, N> x{};
    if constexpr (kIsJet<Number>) {
      for (std::size_t j = 0; j < N; ++j) x[j].gradient[j] = 1;
    }
    for (std::size_t b = 0; b < static_cast<std::size_t>(blocks.count); ++b) {
      for (std::size_t j = 0; j < N; ++j) set_value(x[j], blocks.x[b * N + j]);
      const auto outputs = call(x, blocks.first + static_cast<Index>(b));
      constexpr std::size_t kOutputs = count_of<std::decay_t<decltype(outputs)>>();
      for (std::size_t i = 0; i < kOutputs; ++i)
        store<Number>(output_of(outputs, i), b, b * kOutputs + i, blocks);
    }
  }

  static void set_value(double& number, double value) { number = value; }
  static void set_value(IsJet auto& jet, double value) { jet.value = value; }

  template <class Number>
  static void store(const Number& output, std::size_t block, std::size_t row, const Blocks& blocks) {
    blocks.values[row] = value_of(output);
    if constexpr (kIsJet<Number>) std::ranges::copy(output.gradient, &blocks.jacobians[row * N]);
    if constexpr (std::is_same_v<Number, Jet<N, 2>>) {
      for (std::size_t i = 0, k = 0; i < N; ++i) {
        for (std::size_t j = 0; j <= i; ++j)
          blocks.hessians[(block * N + i) * N + j] += blocks.weights[row] * output.hessian[k++];
      }
    }
  }

  Formula formula_;
};

// The indices that table(block) gives, for one block after another.
template <class Table>
Indices tabulate(Index blocks, const Table& table) {
  Indices indices;
  indices.reserve(static_cast<std::size_t>(area(blocks, count_of<decltype(table(0))>())));
  for (Index block = 0; block < blocks; ++block) {
    const auto entries = table(block);
    for (std::size_t k = 0; k < count_of<decltype(table(0))>(); ++k) indices.push_back(output_of(entries, k));
  }
  return indices;
}

// The two callbacks of a manifold share one `user` pointer.
struct CustomManifold {
  static int relay_retraction(Index n, const double* x, Index count, double* out, void* user) {
    return relay_array(n, x, count, out, static_cast<CustomManifold*>(user)->retraction.get());
  }
  static int relay_projection(Index n, const double* x, const double* v, double* out, void* user) {
    return relay_product(n, x, v, out, static_cast<CustomManifold*>(user)->projection.get());
  }
  std::shared_ptr<void> retraction, projection;
};

}  // namespace detail
}  // namespace v1
}  // namespace cordon
