#include "solve/families/families.hpp"

namespace cordon {

Family derivative_free_family() { return {}; }

}  // namespace cordon
