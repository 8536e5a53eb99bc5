!> A fit under a constraint, evaluated in batches, stopped, and resumed from the points that it logged.
module logged_fit
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  integer, parameter :: room = 500
  real(dp) :: logged_x(2, room), logged_r(2, room), logged_c(1, room)
  integer :: logged = 0, batches = 0

contains

  subroutine residuals(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = x - [3, 4]
    logged = logged + 1
    logged_x(:, logged) = x
    logged_r(:, logged) = values
    call circle(x, logged_c(:, logged), status)
  end subroutine

  subroutine circle(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = sum(x**2)
    status = cordon_ok
  end subroutine

  subroutine several(x, objectives, r, c, statuses)
    real(dp), intent(in) :: x(:, :)
    real(dp), intent(inout) :: objectives(:), r(:, :), c(:, :)
    integer, intent(inout) :: statuses(:)
    integer :: k
    if (size(objectives) /= 0) error stop "there is no objective to ask for"
    batches = batches + 1
    do k = 1, size(x, 2)
      call residuals(x(:, k), r(:, k), statuses(k))
      call circle(x(:, k), c(:, k), statuses(k))
    end do
  end subroutine

end module

program batches_test
  use cordon
  use logged_fit
  implicit none
  integer, parameter :: kept = 6
  type(cordon_problem) :: problem
  real(dp) :: x(2)
  integer :: status, whole

  call problem%create(2)
  call problem%set_residuals(2, residuals)
  call problem%set_constraints([0.0_dp], [1.0_dp], circle)
  call problem%set_batch(several)
  x = 0.5_dp
  call cordon_solve(problem, x, status)
  if (status /= cordon_converged .or. maxval(abs(x - [0.6_dp, 0.8_dp])) > 1e-6_dp) error stop "wrong answer"
  if (batches == 0) error stop "no batch was evaluated"
  whole = logged

  call problem%set_known_points(logged_x(:, :kept), residuals=logged_r(:1, :kept), status=status)
  if (status /= cordon_error_argument) error stop "short residuals were taken"
  call problem%set_known_points(logged_x(:, :kept), residuals=logged_r(:, :kept), constraints=logged_c(:, :kept))
  call problem%set_batch()
  logged = 0
  batches = 0
  x = 0.5_dp
  call cordon_solve(problem, x, status)
  if (status /= cordon_converged .or. logged > whole - kept) error stop "known points were paid for again"
  if (batches /= 0) error stop "the batch procedure was not removed"
  call problem%destroy()
end program
