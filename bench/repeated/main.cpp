// usage: bench_repeated [fits | stepping | control | sensitivities]
#include "repeated/repeated.hpp"
#include "support/session.hpp"

int main(int argc, char** argv) {
  using namespace cordon::bench;
  return run_benchmark([&] {
    const std::string part = argc > 1 ? argv[1] : "";
    bool has_run = false;
    const auto wants = [&](const char* name) { return (part.empty() || part == name) && (has_run = true); };
    if (wants("fits")) time_small_fits();
    if (wants("stepping")) time_stepping();
    if (wants("control")) time_predictive_control(20), time_predictive_control(400);
    if (wants("sensitivities")) time_sensitivities(2000);
    if (!has_run) throw std::runtime_error("the parts are fits, stepping, control and sensitivities");
  });
}
