#pragma once

#include <cstddef>
#include <functional>

namespace cordon::ampl {

// Does the work on a thread with a stack of this size, waits for it, and passes on what it throws.
void run_with_stack(std::size_t bytes, const std::function<void()>& work);

}  // namespace cordon::ampl
