!> An elastic chain sags onto a floor: bounds, a sparse Hessian and the log, from Fortran.
module chain_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  integer, parameter :: n = 50
  real(dp), parameter :: stiffness = 100, weight = 0.5_dp

contains

  subroutine energy(height, value, gradient, status)
    real(dp), intent(in) :: height(:)
    real(dp), intent(out) :: value
    real(dp), intent(inout) :: gradient(:)
    integer, intent(inout) :: status
    real(dp) :: rise(n + 1)
    rise = [height, 0.0_dp] - [0.0_dp, height]
    value = stiffness*sum(rise**2)/2 + weight*sum(height)
    gradient = stiffness*(rise(:n) - rise(2:)) + weight
    status = cordon_ok
  end subroutine

  !> The diagonal, and then the entries below it.
  subroutine curvature(height, values, status)
    real(dp), intent(in) :: height(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values(:size(height)) = 2*stiffness
    values(size(height) + 1:) = -stiffness
    status = cordon_ok
  end subroutine

  subroutine show(line)
    character(*), intent(in) :: line
    print "(a)", line
  end subroutine

end module

program hanging_chain
  use chain_model
  implicit none
  type(cordon_problem) :: problem
  type(cordon_options) :: options
  type(cordon_result) :: result
  real(dp) :: height(n)
  integer :: i, status

  call problem%create(n)
  call problem%set_objective_and_gradient(energy)
  call problem%set_hessian([(i, i=1, n), (i, i=2, n)], [(i, i=1, n), (i, i=1, n - 1)], curvature)
  call problem%set_bounds(lower=[(-1.0_dp, i=1, n)])
  call options%set("tolerance", 1e-10_dp)
  call options%set_log(show)

  height = 0
  call cordon_solve(problem, height, status, options, result)
  if (status /= cordon_converged .or. minval(height) > -1) error stop "the chain does not reach the floor"
  print "(i0, a, f0.3)", count(height <= -1), " links lie on the floor, which carries ", &
    -sum(result%array("bound_multipliers"))

  call result%destroy()
  call options%destroy()
  call problem%destroy()
end program
