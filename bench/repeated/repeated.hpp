// Many solves of one structure, through the solver handle.
#pragma once

namespace cordon::bench {

void time_small_fits();
void time_stepping();
void time_predictive_control(int stages);
void time_sensitivities(int stages);

}  // namespace cordon::bench
