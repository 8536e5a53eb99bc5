!> The centre of the smallest square around some points, posed in each of the nonsmooth ways from Fortran.
module box_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  integer, parameter :: m = 8
  real(dp), parameter :: points(2, m/2) = reshape([0, 1, 6, 3, 2, -1, 1, 5], [2, m/2])

contains

  subroutine offsets_from(centre, r, status)
    real(dp), intent(in) :: centre(:)
    real(dp), intent(inout) :: r(:)
    integer, intent(inout) :: status
    r = reshape(spread(centre, 2, m/2) - points, [m])
    status = cordon_ok
  end subroutine

  subroutine jacobian(centre, matrix, status)
    real(dp), intent(in) :: centre(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    integer :: j
    do j = 1, size(centre)
      matrix(j::2, j) = 1
    end do
    status = cordon_ok
  end subroutine

  subroutine largest(r, value, status)
    real(dp), intent(in) :: r(:)
    real(dp), intent(out) :: value
    integer, intent(inout) :: status
    value = maxval(abs(r))
    status = cordon_ok
  end subroutine

  subroutine largest_slope(r, slope, status)
    real(dp), intent(in) :: r(:)
    real(dp), intent(inout) :: slope(:)
    integer, intent(inout) :: status
    integer :: i
    i = maxloc(abs(r), 1)
    slope(i) = sign(1.0_dp, r(i))
    status = cordon_ok
  end subroutine

  subroutine half_side(centre, value, subgradient, status)
    real(dp), intent(in) :: centre(:)
    real(dp), intent(out) :: value
    real(dp), intent(inout) :: subgradient(:)
    integer, intent(inout) :: status
    real(dp) :: r(m), slope(m)
    slope = 0
    call offsets_from(centre, r, status)
    call largest(r, value, status)
    call largest_slope(r, slope, status)
    subgradient = [sum(slope(1::2)), sum(slope(2::2))]
  end subroutine

  subroutine solve_and_check(way, problem)
    character(*), intent(in) :: way
    type(cordon_problem), intent(inout) :: problem
    real(dp) :: centre(2)
    integer :: status
    centre = [-7, 9]
    call cordon_solve(problem, centre, status)
    print "(a, ': ', a, ' at', 2f7.3)", way, cordon_status_name(status), centre
    if (status /= cordon_converged .or. maxval(abs(centre - [3, 2])) > 1e-6_dp) error stop "wrong centre"
  end subroutine

end module

program smallest_box
  use box_model
  implicit none
  type(cordon_problem) :: problem
  real(dp) :: normals(2*m, m)
  integer :: i

  call problem%create(2)
  call problem%set_residuals(m, offsets_from)
  call problem%set_residual_jacobian(jacobian)
  call problem%set_loss("linf", 1.0_dp)
  call solve_and_check("a named loss", problem)

  normals = 0
  do i = 1, m
    normals([i, m + i], i) = [1, -1]
  end do
  call problem%set_polyhedral_loss([(0.0_dp, i=1, 2*m)], normals)
  call solve_and_check("planes", problem)
  call problem%set_polyhedral_loss([(0.0_dp, i=1, 2*m)], [(i, i=1, 2*m)], [(i, i=1, m), (i, i=1, m)], &
                                   [(1.0_dp, i=1, m), (-1.0_dp, i=1, m)])
  call solve_and_check("sparse planes", problem)

  call problem%set_convex_loss(largest, largest_slope)
  call solve_and_check("a convex loss", problem)

  call problem%create(2)
  call problem%set_objective_and_gradient(half_side)
  call problem%set_nonsmooth(.true.)
  call solve_and_check("a nonsmooth objective", problem)
  call problem%destroy()
end program
