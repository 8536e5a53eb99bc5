#include "solve/families/families.hpp"

namespace cordon {

Family classical_family() { return {}; }

}  // namespace cordon
