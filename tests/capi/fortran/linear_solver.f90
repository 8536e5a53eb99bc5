! A linear solver of the user's, for a separable problem, whose matrices are diagonal.
module diagonal_solvers
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none

  type, extends(cordon_linear_solver) :: diagonal_solver
    real(dp) :: diagonal(3) = 0
    integer :: backsolves = 0
  contains
    procedure :: analyse, factorize, backsolve
  end type
contains
  subroutine analyse(self, order, rows, cols, values, status)
    class(diagonal_solver), intent(inout) :: self
    integer, intent(in) :: order, rows(:), cols(:)
    real(dp), intent(in) :: values(:)
    integer, intent(inout) :: status
    if (order /= size(self%diagonal) .or. size(values) /= order) status = -1
    if (any(rows /= [1, 2, 3]) .or. any(cols /= rows)) status = -1
  end subroutine

  subroutine factorize(self, values, negative, zero, status)
    class(diagonal_solver), intent(inout) :: self
    real(dp), intent(in) :: values(:)
    integer, intent(inout) :: negative, zero, status
    self%diagonal = values
    negative = count(values < 0)
    zero = count(abs(values) < tiny(values))
    status = cordon_ok
  end subroutine

  subroutine backsolve(self, b, status)
    class(diagonal_solver), intent(inout) :: self
    real(dp), intent(inout) :: b(:)
    integer, intent(inout) :: status
    b = b/self%diagonal
    self%backsolves = self%backsolves + 1
    status = cordon_ok
  end subroutine

  subroutine wells(x, value, gradient, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    real(dp), intent(inout) :: gradient(:)
    integer, intent(inout) :: status
    value = sum((x**2 - 1)**2)
    gradient = 4*x*(x**2 - 1)
    status = cordon_ok
  end subroutine

  subroutine wells_hessian(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = 12*x**2 - 4
    status = cordon_ok
  end subroutine
end module

program linear_solver
  use diagonal_solvers
  implicit none
  type(cordon_problem) :: problem
  type(cordon_options) :: options
  type(diagonal_solver), target :: solver
  real(dp) :: x(3)
  integer :: status

  call problem%create(3)
  call problem%set_objective_and_gradient(wells)
  call problem%set_hessian([1, 2, 3], [1, 2, 3], wells_hessian)
  call options%set("algebra", "sparse")
  call options%set_linear_solver(solver)
  x = [0.1_dp, 0.5_dp, 3.0_dp]
  call cordon_solve(problem, x, status, options)
  if (status /= cordon_converged .or. any(abs(abs(x) - 1) > 1e-7_dp) .or. solver%backsolves == 0) error stop 1

  solver%backsolves = 0
  call options%set_linear_solver()
  x = 3
  call cordon_solve(problem, x, status, options)
  if (status /= cordon_converged .or. solver%backsolves > 0) error stop 2
  call options%destroy()
  call problem%destroy()
end program
