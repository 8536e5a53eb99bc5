// Villacorta, Oliveira and Soubeyran (2014): each step minimizes the model of the largest change among the
// objectives, so every iterate improves on the last in all of them.
#pragma once

#include "methods/nonsmooth/composite.hpp"

namespace cordon {

void minimize_several_objectives(Context& context, const CompositeSettings& settings);

}  // namespace cordon
