!> Updates of factors. `ldl` has D on its diagonal and L below; appending and removing reallocate it.
module cordon_updates
  use, intrinsic :: iso_c_binding
  use cordon_base
  implicit none
  private
  public :: cordon_ldl_update, cordon_ldl_append, cordon_ldl_remove, cordon_qr_update

  interface
    integer(c_int) function c_update(n, ldl, weight, u, v) bind(c, name="cordon_ldl_update")
      import
      integer(c_int64_t), value :: n
      real(c_double) :: ldl(*), u(*)
      real(c_double), value :: weight
      type(c_ptr), value :: v
    end function
    integer(c_int) function c_append(n, ldl, column, out) bind(c, name="cordon_ldl_append")
      import
      integer(c_int64_t), value :: n
      real(c_double) :: ldl(*), column(*), out(*)
    end function
    integer(c_int) function c_remove(n, ldl, position, out) bind(c, name="cordon_ldl_remove")
      import
      integer(c_int64_t), value :: n, position
      real(c_double) :: ldl(*), out(*)
    end function
    integer(c_int) function c_update_qr(m, n, q, r, u, v) bind(c, name="cordon_qr_update")
      import
      integer(c_int64_t), value :: m, n
      real(c_double) :: q(*), r(*), u(*), v(*)
    end function
  end interface

contains

  subroutine cordon_ldl_update(ldl, weight, u, v, status)
    real(c_double), intent(inout) :: ldl(:, :)
    real(c_double), intent(in) :: weight, u(:)
    real(c_double), intent(in), optional, target, contiguous :: v(:)
    integer, intent(out), optional :: status
    if (refused(any(shape(ldl) /= size(u)), "ldl must be square, and of the size of u", status)) return
    if (misfits("v", v, size(u), status)) return
    call finish(c_update(size(u, kind=c_int64_t), ldl, weight, u, c_address(v)), status)
  end subroutine

  !> An `ldl` that is not allocated has order 0.
  subroutine cordon_ldl_append(ldl, column, status)
    real(c_double), intent(inout), allocatable :: ldl(:, :)
    real(c_double), intent(in) :: column(:)
    integer, intent(out), optional :: status
    real(c_double), allocatable :: grown(:, :)
    integer(c_int) :: code
    if (.not. allocated(ldl)) allocate (ldl(0, 0))
    if (refused(any(shape(ldl) /= size(column) - 1), &
                "ldl must be square, and one shorter than column", status)) return
    allocate (grown(size(column), size(column)), source=0.0_c_double)
    code = c_append(size(ldl, 1, kind=c_int64_t), ldl, column, grown)
    if (code == 0) call move_alloc(grown, ldl)
    call finish(code, status)
  end subroutine

  !> `position` counts from 1.
  subroutine cordon_ldl_remove(ldl, position, status)
    real(c_double), intent(inout), allocatable :: ldl(:, :)
    integer, intent(in) :: position
    integer, intent(out), optional :: status
    real(c_double), allocatable :: shrunk(:, :)
    integer(c_int) :: code
    if (refused(.not. allocated(ldl), "ldl is not allocated", status)) return
    if (refused(size(ldl, 1) /= size(ldl, 2), "ldl must be square", status)) return
    if (refused(position < 1 .or. position > size(ldl, 1), &
                "position must be from 1 to the order of ldl", status)) return
    allocate (shrunk(size(ldl, 1) - 1, size(ldl, 1) - 1), source=0.0_c_double)
    code = c_remove(size(ldl, 1, kind=c_int64_t), ldl, int(position - 1, c_int64_t), shrunk)
    if (code == 0) call move_alloc(shrunk, ldl)
    call finish(code, status)
  end subroutine

  subroutine cordon_qr_update(q, r, u, v, status)
    real(c_double), intent(inout) :: q(:, :), r(:, :)
    real(c_double), intent(in) :: u(:), v(:)
    integer, intent(out), optional :: status
    if (refused(any(shape(q) /= size(u)) .or. any(shape(r) /= [size(u), size(v)]), &
                "q must be m by m and r must be m by n, for u of size m and v of size n", status)) return
    call finish(c_update_qr(size(u, kind=c_int64_t), size(v, kind=c_int64_t), q, r, u, v), status)
  end subroutine

end module
