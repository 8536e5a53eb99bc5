#include "solve/families/families.hpp"

namespace cordon {

Family least_squares_family() { return {}; }

}  // namespace cordon
