#include "overhead/overhead.hpp"
#include "support/session.hpp"

int main() {
  using namespace cordon::bench;
  return run_benchmark([] {
    compare_with_bare_loop();
    compare_with_bare_cholesky();
  });
}
