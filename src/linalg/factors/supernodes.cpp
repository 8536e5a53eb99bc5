#include "linalg/factors/supernodes.hpp"

#include "linalg/factors/cholmod_session.hpp"
#include "linalg/lapack.hpp"
#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

template <class Int>
Supernodes analyse_with_cholmod(const SparsePattern& lower, std::span<const Index> given_order, Index width) {
  CholmodSession<Int> session;
  session->supernodal = CHOLMOD_SUPERNODAL;
  // Small supernodes run on our own kernels, so they need less padding with zeros than BLAS does.
  session->nrelax[0] = 0;
  session->nrelax[1] = 8 / width;
  session->nrelax[2] = 48 / width;
  session->zrelax[0] = 0.25;
  const CholmodFactorPointer<Int> factor = session.analyse(lower, given_order);
  const auto take = [](auto& to, const void* array, std::size_t size) {
    to.assign(static_cast<const Int*>(array), static_cast<const Int*>(array) + size);
  };
  Supernodes out;
  take(out.order, factor->Perm, factor->n);
  take(out.first_columns, factor->super, factor->nsuper + 1);
  take(out.first_rows, factor->pi, factor->nsuper + 1);
  take(out.rows, factor->s, factor->ssize);
  out.flops = session->fl;
  return out;
}

}  // namespace

Supernodes find_supernodes(const SparsePattern& lower, std::span<const Index> given_order, double width) {
  blas_size(lower.cols);
  const std::array whole_width{std::max<Index>(1, std::lround(width))};
  return memoized({lower.starts, lower.row_of, given_order, whole_width}, [&] {
    return with_fitting_indices(lower, [&]<class Width>(Width) {
      return analyse_with_cholmod<Width>(lower, given_order, whole_width[0]);
    });
  });
}

}  // namespace cordon
