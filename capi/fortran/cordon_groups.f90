!> Groups, whose procedures each take one block, and manifolds. Variables, rows and blocks count from 1.
module cordon_groups
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  use cordon_constants
  use cordon_relays
  implicit none
  private
  public :: attach_manifold

  type :: held_group
    character(:), allocatable :: name
    integer :: kind = 0, rows = 0
    procedure(cordon_block_procedure), pointer, nopass :: values => null()
    procedure(cordon_block_jacobian_procedure), pointer, nopass :: jacobian => null()
    procedure(cordon_block_hessian_procedure), pointer, nopass :: hessian => null()
    type(held_group), pointer :: next => null()
  end type

  !> The groups of a problem. They last until it is destroyed.
  type, public :: group_list
    type(held_group), pointer, private :: first => null()
  contains
    procedure :: add, set_limits, rows_of_kind, release => release_groups
    procedure, nopass :: set_loss
  end type

  interface
    integer(c_int) function c_add_group(problem, name, kind, blocks, inputs, variables, outputs, rows, order, &
                                        formula, user) bind(c, name="cordon_problem_add_group")
      import
      type(c_ptr), value :: problem, rows, user
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: kind, order
      integer(c_int64_t), value :: blocks, inputs, outputs
      integer(c_int64_t), intent(in) :: variables(*)
      type(c_funptr), value :: formula
    end function
    integer(c_int) function c_set_group_loss(problem, group, loss, scale) &
        bind(c, name="cordon_problem_set_group_loss")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: group(*), loss(*)
      real(c_double), value :: scale
    end function
    integer(c_int) function c_set_group_limits(problem, group, lower, upper) &
        bind(c, name="cordon_problem_set_group_limits")
      import
      type(c_ptr), value :: problem, lower, upper
      character(kind=c_char), intent(in) :: group(*)
    end function
    integer(c_int) function c_add_manifold(problem, kind, sets, rows, cols, variables, retraction, projection, &
                                           user) bind(c, name="cordon_problem_add_manifold")
      import
      type(c_ptr), value :: problem, user
      integer(c_int), value :: kind
      integer(c_int64_t), value :: sets, rows, cols
      integer(c_int64_t), intent(in) :: variables(*)
      type(c_funptr), value :: retraction, projection
    end function
  end interface

contains

  subroutine add(self, problem, name, kind, variables, outputs, values, jacobian, hessian, rows, status)
    class(group_list), intent(inout) :: self
    type(c_ptr), intent(in) :: problem
    character(*), intent(in) :: name
    integer, intent(in) :: kind, variables(:, :), outputs
    procedure(cordon_block_procedure) :: values
    procedure(cordon_block_jacobian_procedure), optional :: jacobian
    procedure(cordon_block_hessian_procedure), optional :: hessian
    integer, intent(in), optional :: rows(:, :)
    integer, intent(out), optional :: status
    type(held_group), pointer :: held
    integer(c_int64_t), allocatable, target :: targets(:)
    type(c_ptr) :: targets_address
    type(c_funptr) :: relay
    integer(c_int) :: code
    if (refused(present(hessian) .and. .not. present(jacobian), "a group's hessian needs its jacobian", status)) return
    targets_address = c_null_ptr
    if (present(rows)) then
      if (wrong_size("rows", size(rows), outputs*size(variables, 2), status)) return
      targets = [int(rows, c_int64_t), 0_c_int64_t]
      targets_address = c_loc(targets)
    end if
    allocate (held)
    held%values => values
    if (present(jacobian)) held%jacobian => jacobian
    if (present(hessian)) held%hessian => hessian
    relay = c_funloc(relay_group)
    code = c_add_group(problem, c_string(name), kind + cordon_one_based, size(variables, 2, c_int64_t), &
                       size(variables, 1, c_int64_t), int(variables, c_int64_t), int(outputs, c_int64_t), &
                       targets_address, count([present(jacobian), present(hessian)]), relay, c_loc(held))
    if (code == 0) then
      held%name = trim(name)
      held%kind = kind
      if (.not. present(rows)) held%rows = outputs*size(variables, 2)
      held%next => self%first
      self%first => held
    else
      deallocate (held)
    end if
    call finish(code, status)
  end subroutine

  subroutine set_loss(problem, group, loss, scale, status)
    type(c_ptr), intent(in) :: problem
    character(*), intent(in) :: group, loss
    real(c_double), intent(in), optional :: scale
    integer, intent(out), optional :: status
    call finish(c_set_group_loss(problem, c_string(group), c_string(loss), or_else(scale, 1)), status)
  end subroutine

  subroutine set_limits(self, problem, group, lower, upper, status)
    class(group_list), intent(in) :: self
    type(c_ptr), intent(in) :: problem
    character(*), intent(in) :: group
    real(c_double), intent(in), optional, target, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: status
    type(held_group), pointer :: held
    held => self%first
    do while (associated(held))
      if (held%name == group) then
        if (misfits("lower", lower, held%rows, status)) return
        if (misfits("upper", upper, held%rows, status)) return
      end if
      held => held%next
    end do
    call finish(c_set_group_limits(problem, c_string(group), c_address(lower), c_address(upper)), status)
  end subroutine

  integer function rows_of_kind(self, kind) result(rows)
    class(group_list), intent(in) :: self
    integer, intent(in) :: kind
    type(held_group), pointer :: held
    rows = 0
    held => self%first
    do while (associated(held))
      if (held%kind == kind) rows = rows + held%rows
      held => held%next
    end do
  end function

  subroutine release_groups(self)
    class(group_list), intent(inout) :: self
    type(held_group), pointer :: held
    do while (associated(self%first))
      held => self%first
      self%first => held%next
      deallocate (held)
    end do
  end subroutine

  !> The library reads only the highest derivative that it asks for.
  integer(c_int) function relay_group(first, count, inputs, x, outputs, values, jacobians, weights, hessians, user) &
      result(status) bind(c, name="")
    integer(c_int64_t), value :: first, count, inputs, outputs
    real(c_double), intent(in) :: x(inputs, count)
    real(c_double), intent(inout) :: values(outputs, count)
    type(c_ptr), value :: jacobians, weights, hessians, user
    type(held_group), pointer :: held
    real(c_double), pointer :: slopes(:, :, :), factors(:, :), curvatures(:, :, :)
    real(c_double), allocatable :: matrix(:, :)
    integer :: k
    call c_f_pointer(user, held)
    call c_f_pointer(jacobians, slopes, [inputs, outputs, count])
    call c_f_pointer(weights, factors, [outputs, count])
    call c_f_pointer(hessians, curvatures, [inputs, inputs, count])
    allocate (matrix(merge(inputs, outputs, c_associated(hessians)), inputs))
    status = cordon_ok
    do k = 1, int(count)
      matrix = 0
      if (c_associated(hessians)) then
        call held%hessian(int(first) + k - 1, x(:, k), factors(:, k), matrix, status)
        curvatures(:, :, k) = transpose(matrix)
      else if (c_associated(jacobians)) then
        call held%jacobian(int(first) + k - 1, x(:, k), matrix, status)
        slopes(:, :, k) = transpose(matrix)
      else
        call held%values(int(first) + k - 1, x(:, k), values(:, k), status)
      end if
      if (status /= cordon_ok) return
    end do
  end function

  !> Each column of `variables` is a set: a matrix of `cols` columns, or by default of one.
  subroutine attach_manifold(problem, held, kind, variables, cols, retraction, projection, status)
    type(c_ptr), intent(in) :: problem
    type(procedure_list), intent(inout) :: held
    integer, intent(in) :: kind, variables(:, :)
    integer, intent(in), optional :: cols
    procedure(cordon_array_procedure), optional :: retraction
    procedure(cordon_product_procedure), optional :: projection
    integer, intent(out), optional :: status
    type(c_callback) :: both
    type(c_funptr) :: relays(2)
    integer(c_int64_t) :: width
    width = 1
    if (present(cols)) width = cols
    if (refused(width < 1 .or. mod(size(variables, 1, c_int64_t), max(1_c_int64_t, width)) /= 0, &
                "cols must divide the length of a column of variables", status)) return
    both = held%keep(array=retraction, product=projection)
    relays = c_null_funptr
    if (present(retraction)) relays(1) = c_funloc(relay_array)
    if (present(projection)) relays(2) = c_funloc(relay_product)
    call finish(c_add_manifold(problem, kind + cordon_one_based, size(variables, 2, c_int64_t), &
                               size(variables, 1, c_int64_t)/width, width, int(variables, c_int64_t), relays(1), &
                               relays(2), both%user), status)
  end subroutine

end module
