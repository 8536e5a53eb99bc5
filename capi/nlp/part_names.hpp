#pragma once

#include <string_view>

#include "nlp/sparse_model.hpp"

namespace cordon::nlp {

// Rewrites a message of the library in the model's terms. The library numbers the variables, and the linear
// rows apart from the others: "variable 3", "Variables 0, 2", "constraint 1", "linear constraint 0".
std::string name_parts(std::string_view message, const SparseModel& model);

}  // namespace cordon::nlp
