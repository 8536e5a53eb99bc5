#include "problem/loss.hpp"

namespace cordon {

std::span<const NamedLoss> nonsmooth_losses() { return {}; }

}  // namespace cordon
