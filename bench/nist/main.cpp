// bench_nist FOLDER: the correct digits of NIST's certified fits, from both starts.
#include <algorithm>
#include <numeric>

#include "data_sets.hpp"
#include "support/fitters.hpp"

namespace cordon::bench {
namespace {

using Numbers = std::vector<double>;

// The least over the entries, from 0 to the 11 that are certified.
double correct_digits(const Numbers& found, const Numbers& certified) {
  double least = 11;
  for (std::size_t j = 0; j < found.size(); ++j) {
    const double digits = -std::log10(std::abs(found[j] / certified[j] - 1));
    least = digits > 0 ? std::min(least, digits) : 0;
  }
  return least;
}

Fit fit_of(const DataSet& set) {
  const auto at = [&set](const double* x, int order) {
    return Jet::variables(Numbers(x, x + set.certified.size()), order);
  };
  return {std::ssize(set.rows),
          [&set, at](const double* x, double* r) {
            const std::vector<Jet> b = at(x, 0);
            for (const Numbers& row : set.rows) *r++ = set.residual(b, row).value;
          },
          [&set, at](const double* x, double* out, int64_t row_stride, int64_t column_stride) {
            const std::vector<Jet> b = at(x, 1);
            for (int64_t i = 0; i < std::ssize(set.rows); ++i) {
              const Jet r = set.residual(b, set.rows[i]);
              for (int64_t j = 0; j < std::ssize(b); ++j)
                out[i * row_stride + j * column_stride] = r.slope(j);
            }
          }};
}

struct Column {
  std::string title;
  Numbers digits;
};

void compare_fits(const char* folder) {
  const std::vector<FitPeer> peers = fit_peers();
  std::vector<Column> columns{{"Defaults"}, {"Standard errors"}, {"tolerance=0"}, {"No Jacobian"}};
  for (const FitPeer& peer : peers) columns.push_back({peer.name});
  std::printf("| Fit | Start | Status | Points |");
  for (const Column& column : columns) std::printf(" %s |", column.title.c_str());
  std::printf("\n|---|---|---|---|%s\n",
              std::accumulate(columns.begin(), columns.end(), std::string(),
                              [](const std::string& rule, const Column&) { return rule + "---|"; })
                  .c_str());

  for (const DataSet& set : read_data_sets(folder)) {
    Fit fit = fit_of(set);
    for (std::size_t start = 0; start < set.starts.size(); ++start) {
      auto column = columns.begin();
      const auto add = [&](const Numbers& found, const Numbers& certified) {
        column++->digits.push_back(correct_digits(found, certified));
      };
      for (const auto& [gives_jacobian, choices] :
           {std::pair{true, Choices{}}, {true, {{"tolerance", "0"}}}, {false, {}}}) {
        Numbers x = set.starts.at(start);
        Session session(x.size(), choices);
        pose_fit(session, fit, gives_jacobian);
        const int status = session.solve(x);
        add(x, set.certified);
        if (column != columns.begin() + 1) continue;
        std::printf("| %s | %zu | %s | %.0f |", set.name.c_str(), start + 1, cordon_status_name(status),
                    session.real("evaluations"));
        session.array("standard_errors", x);
        add(x, set.standard_errors);
      }
      for (const FitPeer& peer : peers) {
        Numbers x = set.starts.at(start);
        peer.solve(fit, x, 2e-16);
        add(x, set.certified);
      }
      for (const Column& done : columns) std::printf(" %.1f |", done.digits.back());
      std::printf("\n");
    }
  }
  std::printf("| Least | | | |");
  for (const Column& column : columns) std::printf(" %.1f |", std::ranges::min(column.digits));
  std::printf("\n| Mean | | | |");
  for (const Column& column : columns)
    std::printf(" %.2f |", std::reduce(column.digits.begin(), column.digits.end()) /
                               static_cast<double>(column.digits.size()));
  std::printf("\n");
}

}  // namespace
}  // namespace cordon::bench

int main(int argc, char** argv) {
  if (argc != 2)
    return std::fputs("usage: bench_nist FOLDER (of NIST's nonlinear regression files)\n", stderr), 2;
  return cordon::bench::run_benchmark([&] { cordon::bench::compare_fits(argv[1]); });
}
