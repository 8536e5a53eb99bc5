! Finds the can of unit volume that needs the least metal, and then keeps a factorization up to date.
module can
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use cordon, only: cordon_undefined
  implicit none
  real(dp), parameter :: pi = acos(-1.0_dp)
contains
  subroutine area(radius, value, status)
    real(dp), intent(in) :: radius(:)
    real(dp), intent(out) :: value
    integer, intent(inout) :: status
    value = 0
    if (radius(1) <= 0) status = cordon_undefined
    if (radius(1) > 0) value = 2*pi*radius(1)**2 + 2/radius(1)
  end subroutine

  ! The same along the line that starts from a radius of 2 and shrinks it.
  subroutine area_along(t, value, status)
    real(dp), intent(in) :: t(:)
    real(dp), intent(out) :: value
    integer, intent(inout) :: status
    call area(2 - t, value, status)
  end subroutine
end module

program one_dimension
  use can
  use cordon
  implicit none
  real(dp) :: lower, upper, radius, least, length, q(2, 2), r(2, 1)
  real(dp), allocatable :: ldl(:, :)

  call cordon_bracket_minimum(area, 3.0_dp, 0.5_dp, lower, upper)
  call cordon_minimize_on_interval("parabolic", area, lower, upper, radius, least, tolerance=1e-7_dp)
  print "(a, f9.6, a, f9.6)", "radius", radius, ", area", least
  if (abs(2*pi*radius**3 - 1) > 1e-5_dp) error stop "wrong radius"

  length = 1
  call cordon_line_search("exact", area_along, length)
  if (abs(2 - length - radius) > 1e-5_dp) error stop "wrong length"

  ! [4 2; 2 3] + [1 1; 1 1], without its first row and column, is [4].
  call cordon_ldl_append(ldl, [4.0_dp])
  call cordon_ldl_append(ldl, [2.0_dp, 3.0_dp])
  call cordon_ldl_update(ldl, 1.0_dp, [1.0_dp, 1.0_dp])
  call cordon_ldl_remove(ldl, 1)
  if (abs(ldl(1, 1) - 4) > 1e-14_dp) error stop "wrong factor"
  deallocate (ldl)

  q = reshape([1, 0, 0, 1], [2, 2])
  r(:, 1) = [3, 0]
  call cordon_qr_update(q, r, [0.0_dp, 4.0_dp], [1.0_dp])
  if (abs(abs(r(1, 1)) - 5) > 1e-14_dp) error stop "wrong triangle"
end program
