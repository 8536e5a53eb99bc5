#include "linalg/factors/ordering.hpp"

#include "linalg/factors/cholmod_session.hpp"
#include "linalg/factors/dissection.hpp"
#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

template <class Int>
class Orderer {
 public:
  explicit Orderer(const SparsePattern& lower) : lower_(lower), triangle_(lower), order_(lower.cols) {}

  Ordering by_degree() {
    session_.call(cholmod_amd, cholmod_l_amd, triangle_.lower(), nullptr, 0, cholmod_array(order_));
    return {{order_.begin(), order_.end()}, session_->fl};
  }

  // Minimum degree still orders the vertices of each stage (Liu 1989).
  Ordering by_dissection() {
    const Indices32 stages = dissect(lower_);
    List<Int> sets(stages.begin(), stages.end());
    session_.call(cholmod_camd, cholmod_l_camd, triangle_.lower(), nullptr, 0, sets.data(),
                  cholmod_array(order_));
    return {{order_.begin(), order_.end()}, session_->fl};
  }

  Ordering for_least_work(double cost_of_flop) {
    // Dissecting costs about as much as a supernodal factorization of this many flops for each entry.
    constexpr double kFlopsWorthDissecting = 1000;
    Ordering best = by_degree();
    if (cost_of_flop * best.flops < kFlopsWorthDissecting * static_cast<double>(lower_.size())) return best;
    Ordering dissected = by_dissection();
    return dissected.flops < best.flops ? dissected : best;
  }

 private:
  const SparsePattern& lower_;
  CholmodSession<Int> session_;
  CholmodTriangle<Int> triangle_;
  List<Int> order_;
};

}  // namespace

Ordering order_by_degree(const SparsePattern& lower) {
  return with_fitting_indices(lower, [&]<class Int>(Int) { return Orderer<Int>(lower).by_degree(); });
}

Ordering order_for_least_work(const SparsePattern& lower, double width) {
  const std::array cost_of_flop{std::max<Index>(1, std::lround(width * width * width))};
  return memoized({lower.starts, lower.row_of, cost_of_flop}, [&] {
    return with_fitting_indices(
        lower, [&]<class Int>(Int) { return Orderer<Int>(lower).for_least_work(cost_of_flop[0]); });
  });
}

}  // namespace cordon
