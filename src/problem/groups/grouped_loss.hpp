#pragma once

#include "problem/groups/group.hpp"

namespace cordon {

// Each group of residuals with a loss of its own applies that to the norms of its blocks. All other
// residuals, those of the groups and then `other_rows` more, fall to `rest`. Null if no group has a loss.
std::shared_ptr<const Loss> make_grouped_loss(std::span<const Group> groups,
                                              const std::shared_ptr<const Loss>& rest, Index other_rows);

}  // namespace cordon
