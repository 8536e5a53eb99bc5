// Recovers a matrix of rank 2 from 2% of its entries, after Boumal and Absil (2014). Once the column space U
// is known, each column follows from a small linear fit. So the misfit is a function of that space alone,
// which is a point of a Grassmann manifold.
#include <cordon/cordon.hpp>
#include <cstdio>
#include <numeric>
#include <random>

namespace {

using cordon::Index;
using cordon::Vector;

constexpr Index kRows = 400;
constexpr Index kColumns = 1500;
constexpr std::size_t kSeen = 8;  // in each column

struct Column {
  std::array<Index, kSeen> rows;
  std::array<double, kSeen> values;
};

// The variables that a column depends on: its rows of U, which is stored by columns.
std::array<Index, 2 * kSeen> rows_of_basis(const Column& column) {
  std::array<Index, 2 * kSeen> variables{};
  for (std::size_t i = 0; i < kSeen; ++i) {
    variables[i] = column.rows[i];
    variables[kSeen + i] = kRows + column.rows[i];
  }
  return variables;
}

template <class A, class B>
auto dot(const A* a, const B* b) {
  return std::inner_product(a + 1, a + kSeen, b + 1, a[0] * b[0]);
}

// The combination of u and v that comes closest to the values.
template <class Number>
std::array<Number, 2> coefficients(const Number* u, const Number* v, const double* values) {
  const Number uu = dot(u, u), uv = dot(u, v), vv = dot(v, v), uy = dot(u, values), vy = dot(v, values);
  const Number determinant = uu * vv - uv * uv;
  return {(vv * uy - uv * vy) / determinant, (uu * vy - uv * uy) / determinant};
}

template <class Number>
Number misfit(const std::array<Number, 2 * kSeen>& basis, const Column& column) {
  const auto [a, b] = coefficients(&basis[0], &basis[kSeen], column.values.data());
  Number sum = 0;
  for (std::size_t i = 0; i < kSeen; ++i)
    sum += pow(a * basis[i] + b * basis[kSeen + i] - column.values[i], 2);
  return sum / 2;
}

// A start: the leading column space of the matrix with zeros for what was not seen, by subspace iteration.
// Products of an entry with itself are left out, since so few entries would make them far too large.
Vector leading_space(const std::vector<Column>& columns, Vector space) {
  for (int sweep = 0; sweep < 20; ++sweep) {
    Vector image(space.size());
    for (const Index first : {Index{0}, kRows}) {
      for (const auto& [rows, values] : columns) {
        for (std::size_t i = 0; i < kSeen; ++i) {
          for (std::size_t k = 0; k < kSeen; ++k)
            image[first + rows[i]] += i == k ? 0 : values[i] * values[k] * space[first + rows[k]];
        }
      }
    }
    const auto product = [&](Index a, Index b) {
      return std::inner_product(&image[a], &image[a] + kRows, &image[b], 0.0);
    };
    const double overlap = product(0, kRows) / product(0, 0);
    for (Index i = 0; i < kRows; ++i) image[kRows + i] -= overlap * image[i];
    const std::array lengths{std::sqrt(product(0, 0)), std::sqrt(product(kRows, kRows))};
    for (Index i = 0; i < 2 * kRows; ++i) space[i] = image[i] / lengths[i / kRows];
  }
  return space;
}

}  // namespace

int main() try {
  std::mt19937 engine(1);
  const auto random_vector = [&](Index size) {
    Vector vector(size);
    for (double& entry : vector) entry = std::normal_distribution<double>()(engine);
    return vector;
  };
  const Vector left = random_vector(2 * kRows);
  const Vector right = random_vector(2 * kColumns);
  const auto entry = [&](Index i, Index j) {
    return left[i] * right[j] + left[kRows + i] * right[kColumns + j];
  };

  std::vector<Index> all(2 * kRows);
  std::iota(all.begin(), all.end(), 0);
  std::vector<Column> columns(kColumns);
  for (Index j = 0; j < kColumns; ++j) {
    std::sample(all.begin(), all.begin() + kRows, columns[j].rows.begin(), kSeen, engine);
    for (std::size_t i = 0; i < kSeen; ++i) columns[j].values[i] = entry(columns[j].rows[i], j);
  }

  cordon::Problem problem(2 * kRows);
  problem.add_objective(
      "columns", kColumns, [&](Index j) { return rows_of_basis(columns[j]); },
      [&](const auto& basis, Index j) { return misfit(basis, columns[j]); });
  problem.add_manifold(cordon::Manifold::grassmann, all, kRows, 2);
  const cordon::Result result =
      problem.solve(leading_space(columns, random_vector(2 * kRows)), {{"method", "riemannian"}});

  const Vector u = result.x();
  double worst = 0;
  for (Index j = 0; j < kColumns; ++j) {
    std::array<double, 2 * kSeen> basis{};
    std::ranges::transform(rows_of_basis(columns[j]), basis.begin(), [&](Index k) { return u[k]; });
    const auto [a, b] = coefficients(&basis[0], &basis[kSeen], columns[j].values.data());
    for (Index i = 0; i < kRows; ++i)
      worst = std::max(worst, std::abs(a * u[i] + b * u[kRows + i] - entry(i, j)));
  }
  std::printf("After %d iterations, no entry is off by more than %.0e\n",
              static_cast<int>(result.integer("iterations")), worst);
  return result.converged() && worst < 1e-5 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
