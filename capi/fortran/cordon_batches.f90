!> Several points at once, each a column: the batch procedure, and points that were evaluated earlier.
module cordon_batches
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  use cordon_problems
  implicit none
  private
  public :: cordon_batch_procedure, cordon_set_batch, cordon_set_known_points

  abstract interface
    !> An array that is not wanted has size 0. Each status arrives as cordon_ok, and belongs to one point.
    subroutine cordon_batch_procedure(x, objectives, residuals, constraints, statuses)
      import
      real(c_double), intent(in) :: x(:, :)
      real(c_double), intent(inout) :: objectives(:), residuals(:, :), constraints(:, :)
      integer, intent(inout) :: statuses(:)
    end subroutine
  end interface

  type :: held_batch
    procedure(cordon_batch_procedure), pointer, nopass :: evaluate => null()
  end type

  interface
    integer(c_int) function c_set_batch(problem, batch, user) bind(c, name="cordon_problem_set_batch")
      import
      type(c_ptr), value :: problem, user
      type(c_funptr), value :: batch
    end function
    integer(c_int) function c_set_known_points(problem, count, x, objectives, residual_count, residuals, &
                                               constraint_count, constraints) &
      bind(c, name="cordon_problem_set_known_points")
      import
      type(c_ptr), value :: problem, x, objectives, residuals, constraints
      integer(c_int64_t), value :: count, residual_count, constraint_count
    end function
  end interface

contains

  !> Without a procedure, removes the one that was set.
  subroutine cordon_set_batch(problem, batch, status)
    type(cordon_problem), intent(inout) :: problem
    procedure(cordon_batch_procedure), optional :: batch
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    type(held_batch) :: given
    if (.not. present(batch)) then
      call finish(c_set_batch(problem%handle, c_null_funptr, c_null_ptr), status)
      return
    end if
    given%evaluate => batch
    held => problem%hold()
    allocate (held%other, source=given)
    call finish(c_set_batch(problem%handle, c_funloc(call_batch), c_loc(held)), status)
  end subroutine

  !> Give the values of each function that the problem has. NaN marks a point that failed.
  subroutine cordon_set_known_points(problem, x, objectives, residuals, constraints, status)
    type(cordon_problem), intent(in) :: problem
    real(c_double), intent(in), target, contiguous :: x(:, :)
    real(c_double), intent(in), optional, target, contiguous :: objectives(:), residuals(:, :), constraints(:, :)
    integer, intent(out), optional :: status
    if (wrong_size("a column of x", size(x, 1), problem%n, status)) return
    if (present(objectives)) then
      if (wrong_size("objectives", size(objectives), size(x, 2), status)) return
    end if
    if (wrong_columns("a row of residuals", residuals, size(x, 2), status)) return
    if (wrong_columns("a row of constraints", constraints, size(x, 2), status)) return
    call finish(c_set_known_points(problem%handle, size(x, 2, c_int64_t), matrix_address(x), c_address(objectives), &
                                   rows_of(residuals), matrix_address(residuals), &
                                   rows_of(constraints), matrix_address(constraints)), status)
  end subroutine

  logical function wrong_columns(name, matrix, columns, status)
    character(*), intent(in) :: name
    real(c_double), intent(in), optional :: matrix(:, :)
    integer, intent(in) :: columns
    integer, intent(out), optional :: status
    wrong_columns = .false.
    if (present(matrix)) wrong_columns = wrong_size(name, size(matrix, 2), columns, status)
  end function

  integer(c_int64_t) function rows_of(matrix)
    real(c_double), intent(in), optional :: matrix(:, :)
    rows_of = 0
    if (present(matrix)) rows_of = size(matrix, 1)
  end function

  type(c_ptr) function matrix_address(matrix)
    real(c_double), intent(in), optional, target :: matrix(:, :)
    matrix_address = c_null_ptr
    if (.not. present(matrix)) return
    if (size(matrix) > 0) matrix_address = c_loc(matrix(1, 1))
  end function

  integer(c_int) function call_batch(n, count, x, objectives, residual_count, residuals, constraint_count, &
                                     constraints, codes, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n, count, residual_count, constraint_count
    real(c_double), intent(in) :: x(n, count)
    type(c_ptr), value :: objectives, residuals, constraints, user
    integer(c_int), intent(inout) :: codes(count)
    real(c_double), target :: none(0, count), no_objectives(0)
    real(c_double), pointer :: f(:), r(:, :), c(:, :)
    type(held_procedure), pointer :: held
    f => no_objectives
    r => none
    c => none
    if (c_associated(objectives)) call c_f_pointer(objectives, f, [count])
    if (c_associated(residuals)) call c_f_pointer(residuals, r, [residual_count, count])
    if (c_associated(constraints)) call c_f_pointer(constraints, c, [constraint_count, count])
    held => held_at(user)
    select type (batch => held%other)
    type is (held_batch)
      call batch%evaluate(x, f, r, c, codes)
    end select
    status = cordon_ok
  end function

end module
