#pragma once

namespace cordon {

// CHOLMOD runs its supernodal copying loops on four OpenMP threads, whatever OMP_NUM_THREADS says, which is
// slower than one thread unless four cores are idle. While this lives, the parallel regions that the calling
// thread starts are serial. Other threads, and a BLAS that is itself built on OpenMP, are left alone.
class SerialOpenMp {
 public:
  SerialOpenMp();
  ~SerialOpenMp();
  SerialOpenMp(const SerialOpenMp&) = delete;
  SerialOpenMp& operator=(const SerialOpenMp&) = delete;

 private:
  int saved_levels_ = 0;
};

}  // namespace cordon
