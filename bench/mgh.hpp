// Problems 1 to 25 of Moré, Garbow and Hillstrom (1981): minimize the sum of the squared residuals. The sizes
// are those of Shi, Zhang and Shen (2007), but for problem 22, which needs a multiple of 4.
#pragma once

#include <array>
#include <functional>
#include <numbers>
#include <string>

#include "jet.hpp"

namespace cordon::bench {

using Jets = std::vector<Jet>;

struct SumOfSquares {
  std::string name;
  std::vector<double> start;
  std::function<Jets(const Jets&)> residuals;

  Jet value(const Jets& x) const {
    Jet sum;
    for (const Jet& r : residuals(x)) sum += square(r);
    return sum;
  }
};

// row(1), ..., row(count)
template <class Row>
auto tabulate(int count, Row row) {
  std::vector<decltype(row(1))> rows;
  rows.reserve(count);
  for (int i = 1; i <= count; ++i) rows.push_back(row(i));
  return rows;
}

inline std::vector<double> repeated(const std::vector<double>& block, int n) {
  return tabulate(n, [&](int j) { return block[(j - 1) % block.size()]; });
}

namespace mgh {

inline Jets rosenbrock(const Jets& x) {
  return tabulate(static_cast<int>(x.size()),
                  [&](int i) { return i % 2 == 1 ? 10 * (x[i] - square(x[i - 1])) : 1 - x[i - 2]; });
}

inline Jets powell_singular(const Jets& x) {
  Jets r;
  for (std::size_t k = 0; k < x.size(); k += 4) {
    r.insert(r.end(), {x[k] + 10 * x[k + 1], std::sqrt(5) * (x[k + 2] - x[k + 3]),
                       square(x[k + 1] - 2 * x[k + 2]), std::sqrt(10) * square(x[k] - x[k + 3])});
  }
  return r;
}

inline Jets helical_valley(const Jets& x) {
  const Jet theta = atan(x[1] / x[0]) / (2 * std::numbers::pi) + (x[0].value < 0 ? 0.5 : 0);
  return {10 * (x[2] - 10 * theta), 10 * (sqrt(square(x[0]) + square(x[1])) - 1), x[2]};
}

inline Jets bard(const Jets& x) {
  static constexpr std::array y{.14, .18, .22, .25, .29, .32, .35, .39, .37, .58, .73, .96, 1.34, 2.10, 4.39};
  return tabulate(
      15, [&](int i) { return y[i - 1] - x[0] - i / ((16 - i) * x[1] + std::min(i, 16 - i) * x[2]); });
}

inline Jets gaussian(const Jets& x) {
  static constexpr std::array y{.3989, .3521, .2420, .1295, .0540, .0175, .0044, .0009};
  return tabulate(
      15, [&](int i) { return x[0] * exp(-x[1] * square((8 - i) / 2.0 - x[2]) / 2) - y[std::abs(8 - i)]; });
}

inline Jets meyer(const Jets& x) {
  static constexpr std::array y{34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744,
                                8261,  7030,  6005,  5147,  4427,  3820,  3307,  2872};
  return tabulate(16, [&](int i) { return x[0] * exp(x[1] / (45 + 5 * i + x[2])) - y[i - 1]; });
}

inline Jets gulf(const Jets& x) {
  return tabulate(99, [&](int i) {
    const double t = i / 100.0;
    return exp(-pow(abs(25 + std::pow(-50 * std::log(t), 2.0 / 3) - x[1]), x[2]) / x[0]) - t;
  });
}

inline Jets kowalik_osborne(const Jets& x) {
  static constexpr std::array y{.1957, .1947, .1735, .1600, .0844, .0627, .0456, .0342, .0323, .0235, .0246};
  static constexpr std::array rates{4., 2., 1., .5, .25, .167, .125, .1, .0833, .0714, .0625};
  return tabulate(11, [&](int i) {
    const double u = rates[i - 1];
    return y[i - 1] - x[0] * u * (u + x[1]) / (u * (u + x[2]) + x[3]);
  });
}

inline Jets osborne_1(const Jets& x) {
  static constexpr std::array y{.844, .908, .932, .936, .925, .908, .881, .850, .818, .784, .751,
                                .718, .685, .658, .628, .603, .580, .558, .538, .522, .506, .490,
                                .478, .467, .457, .448, .438, .431, .424, .420, .414, .411, .406};
  return tabulate(33, [&](int i) {
    return y[i - 1] - x[0] - x[1] * exp(-10 * (i - 1) * x[3]) - x[2] * exp(-10 * (i - 1) * x[4]);
  });
}

inline Jets biggs(const Jets& x) {
  return tabulate(13, [&](int i) {
    const double t = i / 10.0;
    const double y = std::exp(-t) - 5 * std::exp(-10 * t) + 3 * std::exp(-4 * t);
    return x[2] * exp(-t * x[0]) - x[3] * exp(-t * x[1]) + x[5] * exp(-t * x[4]) - y;
  });
}

inline Jets osborne_2(const Jets& x) {
  static constexpr std::array y{1.366, 1.191, 1.112, 1.013, .991, .885, .831, .847, .786, .725, .746,
                                .679,  .608,  .655,  .616,  .606, .602, .626, .651, .724, .649, .649,
                                .694,  .644,  .624,  .661,  .612, .558, .533, .495, .500, .423, .395,
                                .375,  .372,  .391,  .396,  .405, .428, .429, .523, .562, .607, .653,
                                .672,  .708,  .633,  .668,  .645, .632, .591, .559, .597, .625, .739,
                                .710,  .729,  .720,  .636,  .581, .428, .292, .162, .098, .054};
  return tabulate(65, [&](int i) {
    const double t = (i - 1) / 10.0;
    Jet r = y[i - 1] - x[0] * exp(-t * x[4]);
    for (int k = 1; k <= 3; ++k) r -= x[k] * exp(-square(t - x[7 + k]) * x[4 + k]);
    return r;
  });
}

inline Jets watson(const Jets& x) {
  Jets r = tabulate(29, [&](int i) {
    Jet slope;
    Jet value;
    for (int j = static_cast<int>(x.size()) - 1; j >= 0; --j) {
      slope = slope * (i / 29.0) + value;
      value = value * (i / 29.0) + x[j];
    }
    return slope - square(value) - 1;
  });
  r.insert(r.end(), {x[0], x[1] - square(x[0]) - 1});
  return r;
}

inline Jets penalty_1(const Jets& x) {
  Jets r{-0.25};
  for (const Jet& entry : x) {
    r[0] += square(entry);
    r.push_back(std::sqrt(1e-5) * (entry - 1));
  }
  return r;
}

inline Jets penalty_2(const Jets& x) {
  const int n = static_cast<int>(x.size());
  Jets r{-1, x[0] - 0.2};
  for (int j = 0; j < n; ++j) {
    r[0] += (n - j) * square(x[j]);
    if (j == 0) continue;
    r.push_back(std::sqrt(1e-5) *
                (exp(x[j] / 10) + exp(x[j - 1] / 10) - std::exp((j + 1) / 10.0) - std::exp(j / 10.0)));
    r.push_back(std::sqrt(1e-5) * (exp(x[j] / 10) - std::exp(-0.1)));
  }
  return r;
}

inline Jets variably_dimensioned(const Jets& x) {
  Jets r;
  Jet sum;
  for (const Jet& entry : x) {
    r.push_back(entry - 1);
    sum += static_cast<double>(r.size()) * r.back();
  }
  r.insert(r.end(), {sum, square(sum)});
  return r;
}

}  // namespace mgh

inline std::vector<SumOfSquares> mgh_problems() {
  using X = const Jets&;
  return {
      {"Rosenbrock", {-1.2, 1}, mgh::rosenbrock},
      {"Freudenstein and Roth",
       {0.5, -2},
       [](X x) {
         return Jets{x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1], x[0] - 29 + ((x[1] + 1) * x[1] - 14) * x[1]};
       }},
      {"Powell badly scaled",
       {0, 1},
       [](X x) {
         return Jets{1e4 * x[0] * x[1] - 1, exp(-x[0]) + exp(-x[1]) - 1.0001};
       }},
      {"Brown badly scaled",
       {1, 1},
       [](X x) {
         return Jets{x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2};
       }},
      {"Beale",
       {1, 1},
       [](X x) {
         return tabulate(3, [&](int i) { return 3 - 3 / std::exp2(i) - x[0] * (1 - pow(x[1], i)); });
       }},
      {"Jennrich and Sampson",
       {0.3, 0.4},
       [](X x) { return tabulate(10, [&](int i) { return 2 + 2 * i - exp(i * x[0]) - exp(i * x[1]); }); }},
      {"Helical valley", {-1, 0, 0}, mgh::helical_valley},
      {"Bard", {1, 1, 1}, mgh::bard},
      {"Gaussian", {0.4, 1, 0}, mgh::gaussian},
      {"Meyer", {0.02, 4000, 250}, mgh::meyer},
      {"Gulf", {5, 2.5, 0.15}, mgh::gulf},
      {"Box",
       {0, 10, 20},
       [](X x) {
         return tabulate(10, [&](int i) {
           return exp(-0.1 * i * x[0]) - exp(-0.1 * i * x[1]) - x[2] * (std::exp(-0.1 * i) - std::exp(-i));
         });
       }},
      {"Powell singular", {3, -1, 0, 1}, mgh::powell_singular},
      {"Wood",
       {-3, -1, -3, -1},
       [](X x) {
         return Jets{10 * (x[1] - square(x[0])),
                     1 - x[0],
                     std::sqrt(90) * (x[3] - square(x[2])),
                     1 - x[2],
                     std::sqrt(10) * (x[1] + x[3] - 2),
                     (x[1] - x[3]) / std::sqrt(10)};
       }},
      {"Kowalik and Osborne", {0.25, 0.39, 0.415, 0.39}, mgh::kowalik_osborne},
      {"Brown and Dennis",
       {25, 5, -5, -1},
       [](X x) {
         return tabulate(20, [&](int i) {
           const double t = i / 5.0;
           return square(x[0] + t * x[1] - std::exp(t)) + square(x[2] + x[3] * std::sin(t) - std::cos(t));
         });
       }},
      {"Osborne 1", {0.5, 1.5, -1, 0.01, 0.02}, mgh::osborne_1},
      {"Biggs EXP6", {1, 2, 1, 1, 1, 1}, mgh::biggs},
      {"Osborne 2", {1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5}, mgh::osborne_2},
      {"Watson", repeated({0}, 31), mgh::watson},
      {"Extended Rosenbrock", repeated({-1.2, 1}, 20), mgh::rosenbrock},
      {"Extended Powell", repeated({3, -1, 0, 1}, 32), mgh::powell_singular},
      {"Penalty I", tabulate(20, [](int j) { return 1.0 * j; }), mgh::penalty_1},
      {"Penalty II", repeated({0.5}, 20), mgh::penalty_2},
      {"Variably dimensioned", tabulate(40, [](int j) { return 1 - j / 40.0; }), mgh::variably_dimensioned},
  };
}

}  // namespace cordon::bench
