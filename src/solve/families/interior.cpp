#include "solve/families/families.hpp"

namespace cordon {

Family interior_family() { return {}; }

}  // namespace cordon
