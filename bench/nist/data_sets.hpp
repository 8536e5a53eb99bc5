// The nonlinear regression files of NIST's Statistical Reference Datasets, and their models.
#pragma once

#include <array>
#include <filesystem>
#include <functional>

#include "jet.hpp"

namespace cordon::bench {

struct DataSet {
  std::string name;
  std::array<std::vector<double>, 2> starts;
  std::vector<double> certified;
  std::vector<double> standard_errors;
  std::vector<std::vector<double>> rows;  // the response, and then the predictors
  std::function<Jet(const std::vector<Jet>& b, const std::vector<double>& row)> residual;
};

// The sets that the folder holds, by name. Throws, naming the file and the cause, for one that cannot be
// read.
std::vector<DataSet> read_data_sets(const std::filesystem::path& folder);

}  // namespace cordon::bench
