// Which methods use which options.
#pragma once

#include "solve/method.hpp"

namespace cordon {

// With some choice of its other options, at least. All methods use the general ones.
bool uses(const Method& method, const Option& option);

// "newton, tensor", or "every method".
String name_users(const Option& option);

// The options that were set, and that none of these methods uses, with commas between them.
String name_unused(const Options& options, std::span<const Method* const> methods);

}  // namespace cordon
