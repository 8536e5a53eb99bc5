// The scales of the variables: first from the start and the box, and later from the models.
#pragma once

#include "methods/derivative_free/surrogate_expansion.hpp"

namespace cordon {

// Powers of two: the user's scales if there are any, or else the sizes of x, but no more than the box is
// wide.
Vector sizes_of_variables(const Problem& problem, View x);

// Powers of two by which to multiply positions, so that the cost changes more evenly along the axes within
// the radius. False if they are all 1.
bool choose_stretch(SurrogateExpansion& expansion, double radius, Span factors);

}  // namespace cordon
