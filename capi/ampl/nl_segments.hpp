#pragma once

#include <vector>

#include "ampl/nl_header.hpp"

namespace cordon::ampl {

// What the ASL does not tell, or needs to be told.
struct NlSurvey {
  std::int64_t depth = 0;             // of the most deeply nested expression
  std::int64_t formula_rows = 0;      // the body of each later row is a plain number
  std::vector<double> row_constants;  // those numbers, and zeros before them
};

// Reads all that follows the header, and throws Damage at anything that would crash the ASL's reader, or
// have it give wrong values.
NlSurvey survey_segments(const NlHeader& header, std::string_view segments);

}  // namespace cordon::ampl
