#include "solve/families/families.hpp"

namespace cordon {

Family classical_constrained_family() { return {}; }

}  // namespace cordon
