#include "solve/families/families.hpp"

namespace cordon {

Family nonsmooth_family() { return {}; }

}  // namespace cordon
