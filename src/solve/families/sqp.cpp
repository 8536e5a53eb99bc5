#include "solve/families/families.hpp"

namespace cordon {

Family sqp_family() { return {}; }

}  // namespace cordon
