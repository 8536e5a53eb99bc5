!> The description of a problem. A matrix is a Fortran array, or else values in the order of a pattern
!> (rows, cols) that counts from 1. An argument that is left out stands for C's null.
module cordon_problems
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  use cordon_constants, only: cordon_constraints, cordon_residuals
  use cordon_groups
  use cordon_matrices
  use cordon_problem_calls
  use cordon_relays
  use cordon_results
  implicit none
  private

  type, public :: cordon_problem
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0, residual_count = 0, constraint_count = 0
    type(procedure_list), private :: held
    type(group_list), private :: groups
  contains
    procedure :: create, destroy
    procedure :: set_objective, set_gradient, set_objective_and_gradient, set_hessian_product
    procedure :: set_preconditioner, set_nonsmooth, set_bounds, set_scales
    procedure :: set_residuals, set_residual_jacobian_product, set_residual_weights, set_loss, set_convex_loss
    procedure :: set_constraints, set_constraint_jacobian_product, set_lagrangian_hessian_product
    procedure :: set_batch, set_known_points, set_multipliers, set_warm_start, set_requests, set_parameters
    procedure :: add_group, set_group_loss, set_group_limits, add_manifold
    procedure :: set_regularizer, set_proximal_term, set_coarse, set_players
    generic :: set_hessian => set_dense_hessian, set_sparse_hessian
    generic :: set_residual_jacobian => set_dense_residual_jacobian, set_sparse_residual_jacobian
    generic :: set_residual_hessian => set_dense_residual_hessian, set_sparse_residual_hessian
    generic :: set_polyhedral_loss => set_dense_polyhedral_loss, set_sparse_polyhedral_loss
    generic :: set_linear_constraints => set_dense_linear_constraints, set_sparse_linear_constraints
    generic :: set_constraint_jacobian => set_dense_constraint_jacobian, set_sparse_constraint_jacobian
    generic :: set_lagrangian_hessian => set_dense_lagrangian_hessian, set_sparse_lagrangian_hessian
    procedure, private :: set_dense_hessian, set_sparse_hessian
    procedure, private :: set_dense_residual_jacobian, set_sparse_residual_jacobian
    procedure, private :: set_dense_residual_hessian, set_sparse_residual_hessian
    procedure, private :: set_dense_polyhedral_loss, set_sparse_polyhedral_loss
    procedure, private :: set_dense_linear_constraints, set_sparse_linear_constraints
    procedure, private :: set_dense_constraint_jacobian, set_sparse_constraint_jacobian
    procedure, private :: set_dense_lagrangian_hessian, set_sparse_lagrangian_hessian
  end type

contains

  subroutine create(self, n, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: n
    integer, intent(out), optional :: status
    call self%destroy()
    self%n = n
    call finish(c_create(int(n, c_int64_t), self%handle), status)
  end subroutine

  subroutine destroy(self)
    class(cordon_problem), intent(inout) :: self
    call c_destroy(self%handle)
    call self%held%release()
    call self%groups%release()
    self%handle = c_null_ptr
    self%residual_count = 0
    self%constraint_count = 0
  end subroutine

  subroutine attach_matrix(handle, setter, pattern, callback, status)
    type(c_ptr), intent(in) :: handle
    procedure(matrix_setter) :: setter
    type(c_matrix), intent(in) :: pattern
    type(c_callback), intent(in) :: callback
    integer, intent(out), optional :: status
    if (pattern%is_refused(status)) return
    call finish(setter(handle, pattern%layout, pattern%count, pattern%rows, pattern%cols, callback%relay, &
                       callback%user), status)
  end subroutine

  integer function all_residuals(self)
    class(cordon_problem), intent(in) :: self
    all_residuals = self%groups%rows_of_kind(cordon_residuals) + self%residual_count
  end function

  integer function all_constraints(self)
    class(cordon_problem), intent(in) :: self
    all_constraints = self%groups%rows_of_kind(cordon_constraints) + self%constraint_count
  end function

  ! ---- Groups and manifolds ----

  !> `variables`, and `rows` if the outputs are added to earlier constraints, have a column for each block.
  subroutine add_group(self, name, kind, variables, outputs, values, jacobian, hessian, rows, status)
    class(cordon_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: kind, variables(:, :), outputs
    procedure(cordon_block_procedure) :: values
    procedure(cordon_block_jacobian_procedure), optional :: jacobian
    procedure(cordon_block_hessian_procedure), optional :: hessian
    integer, intent(in), optional :: rows(:, :)
    integer, intent(out), optional :: status
    call self%groups%add(self%handle, name, kind, variables, outputs, values, jacobian, hessian, rows, status)
  end subroutine

  subroutine set_group_loss(self, group, loss, scale, status)
    class(cordon_problem), intent(inout) :: self
    character(*), intent(in) :: group, loss
    real(c_double), intent(in), optional :: scale
    integer, intent(out), optional :: status
    call self%groups%set_loss(self%handle, group, loss, scale, status)
  end subroutine

  subroutine set_group_limits(self, group, lower, upper, status)
    class(cordon_problem), intent(inout) :: self
    character(*), intent(in) :: group
    real(c_double), intent(in), optional, target, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: status
    call self%groups%set_limits(self%handle, group, lower, upper, status)
  end subroutine

  subroutine add_manifold(self, kind, variables, cols, retraction, projection, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: kind, variables(:, :)
    integer, intent(in), optional :: cols
    procedure(cordon_array_procedure), optional :: retraction
    procedure(cordon_product_procedure), optional :: projection
    integer, intent(out), optional :: status
    call attach_manifold(self%handle, self%held, kind, variables, cols, retraction, projection, status)
  end subroutine

  ! ---- The objective and the variables ----

  subroutine set_objective(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_scalar_procedure) :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_objective, self%held%keep(scalar=callback), status)
  end subroutine

  subroutine set_gradient(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_gradient, self%held%keep(array=callback), status)
  end subroutine

  subroutine set_objective_and_gradient(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_value_gradient_procedure) :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_objective_and_gradient, self%held%keep(value_gradient=callback), status)
  end subroutine

  subroutine set_dense_hessian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_matrix_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_hessian, dense_matrix(self%n, self%n), &
                       self%held%keep(matrix=callback), status)
  end subroutine

  subroutine set_sparse_hessian(self, rows, cols, callback, layout, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_hessian, sparse_matrix(self%n, self%n, rows, cols, layout), &
                       self%held%keep(array=callback), status)
  end subroutine

  subroutine set_hessian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_product_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_hessian_product, self%held%keep(product=callback), status)
  end subroutine

  subroutine set_preconditioner(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_product_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_preconditioner, self%held%keep(product=callback), status)
  end subroutine

  subroutine set_nonsmooth(self, is_nonsmooth, status)
    class(cordon_problem), intent(inout) :: self
    logical, intent(in) :: is_nonsmooth
    integer, intent(out), optional :: status
    call finish(c_set_nonsmooth(self%handle, merge(1_c_int, 0_c_int, is_nonsmooth)), status)
  end subroutine

  subroutine set_bounds(self, lower, upper, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in), optional, target, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: status
    if (misfits("lower", lower, self%n, status)) return
    if (misfits("upper", upper, self%n, status)) return
    call finish(c_set_bounds(self%handle, c_address(lower), c_address(upper)), status)
  end subroutine

  subroutine set_scales(self, scales, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in), optional, target, contiguous :: scales(:)
    integer, intent(out), optional :: status
    if (misfits("scales", scales, self%n, status)) return
    call finish(c_set_scales(self%handle, c_address(scales)), status)
  end subroutine

  ! ---- Residuals and their loss ----

  subroutine set_residuals(self, m, callback, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: m
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    type(c_callback) :: kept
    integer(c_int) :: code
    kept = self%held%keep(array=callback)
    code = c_set_residuals(self%handle, int(m, c_int64_t), kept%relay, kept%user)
    if (code == 0) self%residual_count = m
    call finish(code, status)
  end subroutine

  subroutine set_dense_residual_jacobian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_matrix_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_residual_jacobian, dense_matrix(self%residual_count, self%n), &
                       self%held%keep(matrix=callback), status)
  end subroutine

  subroutine set_sparse_residual_jacobian(self, rows, cols, callback, layout, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_residual_jacobian, &
                       sparse_matrix(self%residual_count, self%n, rows, cols, layout), &
                       self%held%keep(array=callback), status)
  end subroutine

  subroutine set_residual_jacobian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_jacobian_product_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_residual_jacobian_product, self%held%keep(jacobian_product=callback), &
                status)
  end subroutine

  subroutine set_dense_residual_hessian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_weighted_matrix_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_residual_hessian, dense_matrix(self%n, self%n), &
                       as_curvature(self%held%keep(weighted_matrix=callback)), status)
  end subroutine

  subroutine set_sparse_residual_hessian(self, rows, cols, callback, layout, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_weighted_array_procedure), optional :: callback
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_residual_hessian, &
                       sparse_matrix(self%n, self%n, rows, cols, layout), &
                       as_curvature(self%held%keep(weighted_array=callback)), status)
  end subroutine

  subroutine set_residual_weights(self, weights, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in), optional, target, contiguous :: weights(:)
    integer, intent(out), optional :: status
    if (misfits("weights", weights, all_residuals(self), status)) return
    call finish(c_set_residual_weights(self%handle, c_address(weights)), status)
  end subroutine

  subroutine set_loss(self, name, scale, status)
    class(cordon_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in), optional :: scale
    integer, intent(out), optional :: status
    call finish(c_set_loss(self%handle, c_string(name), or_else(scale, 1)), status)
  end subroutine

  !> Both procedures receive the residuals in place of x.
  subroutine set_convex_loss(self, value, subgradient, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_scalar_procedure) :: value
    procedure(cordon_array_procedure) :: subgradient
    integer, intent(out), optional :: status
    type(c_callback) :: kept
    type(c_funptr) :: of_value
    kept = self%held%keep(scalar=value, array=subgradient)
    of_value = c_funloc(relay_scalar)
    call finish(c_set_convex_loss(self%handle, of_value, kept%relay, kept%user), status)
  end subroutine

  !> The loss maxval(matmul(matrix, r) + offsets).
  subroutine set_dense_polyhedral_loss(self, offsets, matrix, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: offsets(:), matrix(:, :)
    integer, intent(out), optional :: status
    call set_planes(self, offsets, dense_matrix(size(offsets), all_residuals(self), matrix), status)
  end subroutine

  subroutine set_sparse_polyhedral_loss(self, offsets, rows, cols, values, layout, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: offsets(:), values(:)
    integer, intent(in) :: rows(:), cols(:)
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call set_planes(self, offsets, &
                    sparse_matrix(size(offsets), all_residuals(self), rows, cols, layout, values), status)
  end subroutine

  subroutine set_planes(self, offsets, matrix, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: offsets(:)
    type(c_matrix), intent(in) :: matrix
    integer, intent(out), optional :: status
    if (matrix%is_refused(status)) return
    call finish(c_set_polyhedral_loss(self%handle, size(offsets, kind=c_int64_t), offsets, matrix%layout, &
                                      matrix%count, matrix%rows, matrix%cols, matrix%values), status)
  end subroutine

  ! ---- Proximal terms, levels and several costs ----

  subroutine set_regularizer(self, weights, sets, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in), optional, target, contiguous :: weights(:)
    integer, intent(in), optional :: sets(:)
    integer, intent(out), optional :: status
    integer(c_int64_t), allocatable, target :: labels(:)
    type(c_ptr) :: labels_address
    if (misfits("weights", weights, self%n, status)) return
    labels_address = c_null_ptr
    if (present(sets)) then
      if (wrong_size("sets", size(sets), self%n, status)) return
      labels = [int(sets, c_int64_t), 0_c_int64_t]
      labels_address = c_loc(labels)
    end if
    call finish(c_set_regularizer(self%handle, c_address(weights), labels_address), status)
  end subroutine

  subroutine set_proximal_term(self, value, map, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_scalar_procedure) :: value
    procedure(cordon_proximal_procedure) :: map
    integer, intent(out), optional :: status
    type(c_callback) :: kept
    type(c_funptr) :: of_value
    kept = self%held%keep(scalar=value, proximal=map)
    of_value = c_funloc(relay_scalar)
    call finish(c_set_proximal_term(self%handle, of_value, kept%relay, kept%user), status)
  end subroutine

  !> The coarse problem holds its procedures, so destroy it only after the last solve of this one.
  subroutine set_coarse(self, coarse, rows, cols, values, layout, status)
    class(cordon_problem), intent(inout) :: self
    type(cordon_problem), intent(in) :: coarse
    integer, intent(in) :: rows(:), cols(:)
    real(c_double), intent(in) :: values(:)
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    type(c_matrix) :: matrix
    matrix = sparse_matrix(self%n, coarse%n, rows, cols, layout, values)
    if (matrix%is_refused(status)) return
    call finish(c_set_coarse(self%handle, coarse%handle, matrix%layout, matrix%count, matrix%rows, matrix%cols, &
                             matrix%values), status)
  end subroutine

  !> For each variable, the residual that is its player's cost, counted from 1.
  subroutine set_players(self, players, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: players(:)
    integer, intent(out), optional :: status
    if (wrong_size("players", size(players), self%n, status)) return
    call finish(c_set_players(self%handle, int(players, c_int64_t) - 1), status)
  end subroutine

  ! ---- Constraints ----

  subroutine set_dense_linear_constraints(self, lower, upper, matrix, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:), matrix(:, :)
    integer, intent(out), optional :: status
    call send_rows(c_set_linear_constraints, self%handle, lower, upper, &
                   dense_matrix(size(lower), self%n, matrix), status)
  end subroutine

  subroutine set_sparse_linear_constraints(self, lower, upper, rows, cols, values, layout, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:), values(:)
    integer, intent(in) :: rows(:), cols(:)
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call send_rows(c_set_linear_constraints, self%handle, lower, upper, &
                   sparse_matrix(size(lower), self%n, rows, cols, layout, values), status)
  end subroutine

  subroutine set_constraints(self, lower, upper, callback, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:)
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    type(c_callback) :: kept
    integer(c_int) :: code
    if (wrong_size("upper", size(upper), size(lower), status)) return
    kept = self%held%keep(array=callback)
    code = c_set_constraints(self%handle, size(lower, kind=c_int64_t), lower, upper, kept%relay, kept%user)
    if (code == 0) self%constraint_count = size(lower)
    call finish(code, status)
  end subroutine

  subroutine set_dense_constraint_jacobian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_matrix_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_constraint_jacobian, &
                       dense_matrix(self%constraint_count, self%n), self%held%keep(matrix=callback), status)
  end subroutine

  subroutine set_sparse_constraint_jacobian(self, rows, cols, callback, layout, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_constraint_jacobian, &
                       sparse_matrix(self%constraint_count, self%n, rows, cols, layout), &
                       self%held%keep(array=callback), status)
  end subroutine

  subroutine set_constraint_jacobian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_jacobian_product_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_constraint_jacobian_product, self%held%keep(jacobian_product=callback), &
                status)
  end subroutine

  subroutine set_dense_lagrangian_hessian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_weighted_matrix_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_lagrangian_hessian, dense_matrix(self%n, self%n), &
                       self%held%keep(weighted_matrix=callback), status)
  end subroutine

  subroutine set_sparse_lagrangian_hessian(self, rows, cols, callback, layout, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_weighted_array_procedure), optional :: callback
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call attach_matrix(self%handle, c_set_lagrangian_hessian, &
                       sparse_matrix(self%n, self%n, rows, cols, layout), &
                       self%held%keep(weighted_array=callback), status)
  end subroutine

  subroutine set_lagrangian_hessian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_weighted_product_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_lagrangian_hessian_product, self%held%keep(weighted_product=callback), &
                status)
  end subroutine

  ! ---- Batches, resuming and warm starts ----

  subroutine set_batch(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_batch_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_batch, self%held%keep(batch=callback), status)
  end subroutine

  !> Each point is a column. Give the values of each function that the problem has.
  subroutine set_known_points(self, x, objectives, residuals, constraints, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: x(:, :)
    real(c_double), intent(in), optional, target, contiguous :: objectives(:)
    real(c_double), intent(in), optional :: residuals(:, :), constraints(:, :)
    integer, intent(out), optional :: status
    type(c_matrix), target :: points, r, c
    points = dense_matrix(self%n, size(x, 2), x)
    r = dense_matrix(all_residuals(self), size(x, 2), residuals)
    c = dense_matrix(all_constraints(self), size(x, 2), constraints)
    if (misfits("objectives", objectives, size(x, 2), status)) return
    if (points%is_refused(status)) return
    if (r%is_refused(status)) return
    if (c%is_refused(status)) return
    call finish(c_set_known_points(self%handle, size(x, 2, c_int64_t), c_address(points%values), &
                                   c_address(objectives), int(all_residuals(self), c_int64_t), &
                                   c_address(r%values), int(all_constraints(self), c_int64_t), &
                                   c_address(c%values)), status)
  end subroutine

  subroutine set_multipliers(self, name, values, status)
    class(cordon_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:)
    integer, intent(out), optional :: status
    call finish(c_set_multipliers(self%handle, c_string(name), size(values, kind=c_int64_t), values), status)
  end subroutine

  !> Without an earlier result, later solves start cold.
  subroutine set_warm_start(self, earlier, status)
    class(cordon_problem), intent(inout) :: self
    type(cordon_result), intent(in), optional :: earlier
    integer, intent(out), optional :: status
    type(c_ptr) :: handle
    handle = c_null_ptr
    if (present(earlier)) handle = earlier%handle
    call finish(c_set_warm_start(self%handle, handle), status)
  end subroutine

  ! ---- For a cordon_solver ----

  subroutine set_requests(self, requests, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: requests
    integer, intent(out), optional :: status
    call finish(c_set_requests(self%handle, requests), status)
  end subroutine

  !> The array needs the attribute target, and must outlast the solver.
  subroutine set_parameters(self, parameters, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), pointer, intent(in) :: parameters(:)
    integer, intent(out), optional :: status
    if (refused(.not. is_contiguous(parameters), "parameters must be contiguous", status)) return
    call finish(c_set_parameters(self%handle, size(parameters, kind=c_int64_t), c_address(parameters)), status)
  end subroutine

end module
