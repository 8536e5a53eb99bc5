#pragma once

#include "ampl/nl_scanner.hpp"

namespace cordon::ampl {

// The ten lines of text that begin an .nl file. The ASL sizes its arrays by them, and trusts them.
struct NlHeader {
  static constexpr int kLines = 10;

  // `lines` are without blank ones. Throws Damage unless the counts fit together, and a file of this size.
  NlHeader(std::string_view lines, std::int64_t file_size);

  NlScanner::Encoding encoding = NlScanner::Encoding::text;
  int operator_bytes = NlScanner::kIntegerBytes;
  int column_count_bytes = NlScanner::kIntegerBytes;

  std::int64_t variables = 0;
  std::int64_t rows = 0;
  std::int64_t objectives = 0;
  // The first so many of each.
  std::int64_t nonlinear_variables = 0;
  std::int64_t nonlinear_rows = 0;
  std::int64_t nonlinear_objectives = 0;
  std::int64_t functions = 0;
  std::int64_t defined_variables = 0;
  std::int64_t jacobian_entries = 0;
  std::int64_t gradient_entries = 0;
  // Why the model is no smooth continuous problem; empty if it is one.
  std::string unsupported;
};

}  // namespace cordon::ampl
