!> Nonsmooth objectives, and convex losses of your own. The named losses are set by problem%set_loss.
module cordon_nonsmooth
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  use cordon_problems
  implicit none
  private
  public :: cordon_set_nonsmooth, cordon_set_convex_loss, cordon_set_polyhedral_loss, &
            cordon_set_sparse_polyhedral_loss

  interface
    integer(c_int) function c_set_nonsmooth(problem, is_nonsmooth) bind(c, name="cordon_problem_set_nonsmooth")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: is_nonsmooth
    end function
    integer(c_int) function c_set_convex_loss(problem, value, subgradient, user) &
      bind(c, name="cordon_problem_set_convex_loss")
      import
      type(c_ptr), value :: problem, user
      type(c_funptr), value :: value, subgradient
    end function
    integer(c_int) function c_set_polyhedral_loss(problem, planes, offsets, layout, count, rows, cols, values) &
      bind(c, name="cordon_problem_set_polyhedral_loss")
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: planes, count
      integer(c_int), value :: layout
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      real(c_double), intent(in) :: offsets(*), values(*)
    end function
  end interface

contains

  !> Declares whether the objective has kinks. If so, its gradient procedure gives any one subgradient.
  subroutine cordon_set_nonsmooth(problem, is_nonsmooth, status)
    type(cordon_problem), intent(inout) :: problem
    logical, intent(in) :: is_nonsmooth
    integer, intent(out), optional :: status
    call finish(c_set_nonsmooth(problem%handle, merge(1_c_int, 0_c_int, is_nonsmooth)), status)
  end subroutine

  !> Both procedures receive the residuals in place of x.
  subroutine cordon_set_convex_loss(problem, value, subgradient, status)
    type(cordon_problem), intent(inout) :: problem
    procedure(cordon_scalar_procedure) :: value
    procedure(cordon_array_procedure) :: subgradient
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => problem%hold()
    held%scalar => value
    held%array => subgradient
    call finish(c_set_convex_loss(problem%handle, c_funloc(call_scalar), c_funloc(call_array), c_loc(held)), status)
  end subroutine

  !> The loss maxval(matmul(normals, r) + offsets).
  subroutine cordon_set_polyhedral_loss(problem, offsets, normals, status)
    type(cordon_problem), intent(inout) :: problem
    real(c_double), intent(in) :: offsets(:), normals(:, :)
    integer, intent(out), optional :: status
    if (wrong_size("a column of the normals", size(normals, 1), size(offsets), status)) return
    if (wrong_size("a row of the normals", size(normals, 2), problem%residual_count, status)) return
    call set_planes(problem, offsets, dense_pattern(), reshape(normals, [size(normals)]), status)
  end subroutine

  subroutine cordon_set_sparse_polyhedral_loss(problem, offsets, rows, cols, values, status)
    type(cordon_problem), intent(inout) :: problem
    real(c_double), intent(in) :: offsets(:), values(:)
    integer, intent(in) :: rows(:), cols(:)
    integer, intent(out), optional :: status
    if (wrong_size("cols", size(cols), size(rows), status)) return
    if (wrong_size("values", size(values), size(rows), status)) return
    call set_planes(problem, offsets, sparse_pattern(rows, cols), values, status)
  end subroutine

  subroutine set_planes(problem, offsets, pattern, values, status)
    type(cordon_problem), intent(in) :: problem
    real(c_double), intent(in) :: offsets(:), values(:)
    type(c_pattern), intent(in) :: pattern
    integer, intent(out), optional :: status
    call finish(c_set_polyhedral_loss(problem%handle, size(offsets, kind=c_int64_t), offsets, pattern%layout, &
                                      pattern%count(), pattern%rows, pattern%cols, values), status)
  end subroutine

end module
