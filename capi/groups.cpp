// The entry points that build a problem from groups of blocks, and that put variables on manifolds.
#include "boundary.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

// A constant of the ABI from 1 to `last`, to which CORDON_ONE_BASED may have been added.
struct BasedKind {
  BasedKind(int given, int last, const char* choices)
      : base(given >= CORDON_ONE_BASED ? 1 : 0), kind(given - static_cast<int>(base) * CORDON_ONE_BASED) {
    if (kind < 1 || kind > last)
      fail(Fault::argument, "kind = ", given, " is none of ", choices, ", with or without CORDON_ONE_BASED");
  }

  Index base;
  int kind;
};

Index checked_product(const char* what, Index count, Index each) {
  if (count > kLargestSize / each) fail(Fault::argument, what, " are too many for any memory");
  return count * each;
}

// A table with `each` indices for each of `count` owners, such as the blocks of a group.
template <class Table>
Table read_table(const char* name, const int64_t* given, Index count, Index each, Index base, Index limit,
                 const String& owner) {
  Table table(checked_product(name, count, each));
  if (count > 0) present(given, name);
  for (Index k = 0; k < std::ssize(table); ++k) {
    if (given[k] < base || given[k] - base >= limit) {
      fail(
          Fault::argument, owner, k / each + base, " has ", given[k], " among its ", name,
          limit > 0 ? text(", which is outside ", base, "..", limit - 1 + base) : ", but there are none yet");
    }
    table[k] = static_cast<typename Table::value_type>(given[k] - base);
  }
  return table;
}

Group& named_group(cordon_problem* problem, const char* name, Group::Kind kind, const char* of_kind) {
  List<std::string_view> names;
  for (Group& group : present(problem, "problem")->groups) {
    names.push_back(group.name);
    if (group.name != present(name, "group")) continue;
    if (group.kind != kind || group.rows)
      fail(Fault::argument, "the group ", quoted(name), " adds no ", of_kind);
    return group;
  }
  fail(Fault::argument, "there is no group ", quoted(present(name, "group")), suggestion(name, names));
}

}  // namespace

int cordon_problem_add_group(cordon_problem* problem, const char* name, int kind, int64_t blocks,
                             int64_t inputs, const int64_t* variables, int64_t outputs, const int64_t* rows,
                             int order, cordon_group_fn formula, void* user) {
  return guarded(__func__, [&] {
    Problem& p = *present(problem, "problem");
    const BasedKind chosen(kind, CORDON_CONSTRAINTS,
                           "CORDON_OBJECTIVE, CORDON_RESIDUALS and CORDON_CONSTRAINTS");
    Group group{present(name, "name"), static_cast<Group::Kind>(chosen.kind - 1), chosen.base, order};
    if (std::ranges::count(p.groups, group.name, &Group::name) > 0)
      fail(Fault::argument, "there is a group ", quoted(name), " already");
    check_size("blocks", blocks, 0);
    check_size("inputs", inputs, 1);
    check_size("outputs", outputs, 1);
    const Index slopes = checked_product("the derivatives", inputs, std::max(inputs, outputs));
    checked_product("the derivatives", blocks, slopes);
    require_within("order", order, 0, 2);
    present(formula, "the callback");
    constexpr Index kMost = std::numeric_limits<BlockTable::Int>::max();
    Index all_blocks = blocks;
    for (const Group& earlier : p.groups) all_blocks += earlier.table->blocks;
    if (std::max(p.n, all_blocks) > kMost)
      fail(Fault::unsupported, "groups take at most ", kMost, " variables, and as many blocks");
    if (rows != nullptr && group.kind != Group::Kind::constraints)
      fail(Fault::argument, "rows is given, but only a group of constraints can add to earlier rows");

    const String owner = text("in the group ", quoted(name), ", block ");
    group.table = make_recycled<const BlockTable>(BlockTable{
        blocks, inputs, outputs,
        read_table<List<BlockTable::Int>>("variables", variables, blocks, inputs, chosen.base, p.n, owner)});
    if (rows != nullptr) {
      group.rows = make_recycled<const Indices>(read_table<Indices>(
          "rows", rows, blocks, outputs, chosen.base, rows_of_groups(p.groups, group.kind), owner));
    }
    if (group.kind == Group::Kind::constraints) {
      const Vector zeros(group.new_rows());
      group.limits = Box(group.new_rows(), zeros.data(), zeros.data());
    }
    group.formula = [=, base = chosen.base](const GroupCall& call) {
      return formula(call.first + base, call.count, inputs, call.x, outputs, call.values, call.jacobians,
                     call.weights, call.hessians, user);
    };
    p.groups.push_back(std::move(group));
  });
}

int cordon_problem_set_group_loss(cordon_problem* problem, const char* group, const char* loss,
                                  double scale) {
  return guarded(__func__, [&] {
    Group& found = named_group(problem, group, Group::Kind::residuals, "residuals");
    std::shared_ptr<const Loss> made = make_loss(present(loss, "loss"), scale);
    if (made && !made->is_smooth())
      fail(Fault::unsupported, "the loss ", quoted(loss),
           " has kinks; only cordon_problem_set_loss takes such a one");
    found.loss =
        made ? std::move(made) : std::shared_ptr<const Loss>(std::shared_ptr<void>(), &squares_loss());
  });
}

int cordon_problem_set_group_limits(cordon_problem* problem, const char* group, const double* lower,
                                    const double* upper) {
  return guarded(__func__, [&] {
    Group& found = named_group(problem, group, Group::Kind::constraints, "constraints of its own");
    found.limits = Box(found.new_rows(), lower, upper);
  });
}

int cordon_problem_add_manifold(cordon_problem* problem, int kind, int64_t sets, int64_t rows, int64_t cols,
                                const int64_t* variables, cordon_array_fn retraction,
                                cordon_product_fn projection, void* user) {
  return guarded(__func__, [&] {
    Problem& p = *present(problem, "problem");
    const BasedKind chosen(
        kind, CORDON_CUSTOM_MANIFOLD,
        "CORDON_SPHERE, CORDON_QUATERNION, CORDON_STIEFEL, CORDON_GRASSMANN and CORDON_CUSTOM_MANIFOLD");
    check_size("sets", sets, 0);
    check_size("rows", rows, 1);
    check_size("cols", cols, 1);
    const Index size = checked_product("the variables", rows, cols);
    const bool is_matrix = chosen.kind == CORDON_STIEFEL || chosen.kind == CORDON_GRASSMANN;
    if (is_matrix && cols > rows)
      fail(Fault::argument, "cols = ", cols, " orthonormal columns do not fit in rows = ", rows);
    if (chosen.kind == CORDON_QUATERNION && size != 4)
      fail(Fault::argument, "a quaternion has 4 variables, not ", size);
    Manifold manifold{chosen.kind == CORDON_GRASSMANN ? Manifold::Kind::grassmann : Manifold::Kind::stiefel,
                      is_matrix ? rows : size, is_matrix ? cols : 1};
    if (chosen.kind == CORDON_CUSTOM_MANIFOLD) {
      present(retraction, "retraction");
      present(projection, "projection");
      manifold.kind = Manifold::Kind::custom;
      manifold.custom_retraction = [=](View x, Span out) {
        return retraction(std::ssize(x), x.data(), std::ssize(out), out.data(), user);
      };
      manifold.custom_projection = [=](View x, View v, Span out) {
        return projection(std::ssize(x), x.data(), v.data(), out.data(), user);
      };
    } else if (retraction != nullptr || projection != nullptr) {
      fail(Fault::argument, "callbacks are given, but only CORDON_CUSTOM_MANIFOLD takes them");
    }
    p.manifolds.add({std::move(manifold), make_recycled<const Indices>(read_table<Indices>(
                                              "variables", variables, sets, size, chosen.base, p.n, "set "))},
                    p.n, chosen.base);
  });
}
