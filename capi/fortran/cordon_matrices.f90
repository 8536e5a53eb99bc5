!> Fortran's dense and sparse matrices, checked and laid out for the C ABI.
module cordon_matrices
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_constants
  implicit none
  private
  public :: dense_matrix, sparse_matrix, send_square, send_rows, square_setter, rows_setter

  type, public :: c_matrix
    integer(c_int) :: layout = cordon_dense_columns
    integer(c_int64_t) :: count = 0
    integer(c_int64_t), allocatable :: rows(:), cols(:)
    real(c_double), allocatable :: values(:)
    !> Why the arrays do not make a matrix of the size that is needed, or blank.
    character(96) :: fault = ""
  contains
    procedure :: is_refused
  end type

  abstract interface
    integer(c_int) function square_setter(handle, layout, count, rows, cols, values) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: layout
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function rows_setter(handle, m, lower, upper, layout, count, rows, cols, values) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: m, count
      integer(c_int), value :: layout
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      real(c_double), intent(in) :: lower(*), upper(*), values(*)
    end function
  end interface

contains

  !> An m by n matrix. Without the array, only its layout.
  type(c_matrix) function dense_matrix(m, n, array) result(matrix)
    integer, intent(in) :: m, n
    real(c_double), intent(in), optional :: array(:, :)
    allocate (matrix%rows(0), matrix%cols(0))
    if (.not. present(array)) return
    allocate (matrix%values, source=reshape(array, [size(array, kind=c_int64_t)]))
    if (all(shape(array) == [m, n])) return
    write (matrix%fault, "('the matrix is ', i0, ' by ', i0, ', but must be ', i0, ' by ', i0)") &
      shape(array), m, n
  end function

  !> Indices and starts count from 1. The layout is cordon_coordinate, the default, cordon_csr or cordon_csc.
  type(c_matrix) function sparse_matrix(m, n, rows, cols, layout, values) result(matrix)
    integer, intent(in) :: m, n, rows(:), cols(:)
    integer, intent(in), optional :: layout
    real(c_double), intent(in), optional :: values(:)
    integer :: chosen
    chosen = cordon_coordinate
    if (present(layout)) chosen = iand(layout, not(cordon_one_based))
    matrix%layout = ior(chosen, cordon_one_based)
    matrix%count = merge(size(cols), size(rows), chosen == cordon_csr)
    allocate (matrix%rows, source=int(rows, c_int64_t))
    allocate (matrix%cols, source=int(cols, c_int64_t))
    if (present(values)) then
      allocate (matrix%values(size(values)), source=values)
      call require("values", size(values), int(matrix%count))
    end if
    select case (chosen)
    case (cordon_coordinate)
      call require("cols", size(cols), size(rows))
    case (cordon_csr)
      call require("rows", size(rows), m + 1)
    case (cordon_csc)
      call require("cols", size(cols), n + 1)
    case default
      matrix%fault = "layout must be cordon_coordinate, cordon_csr or cordon_csc"
    end select
  contains
    subroutine require(name, actual, expected)
      character(*), intent(in) :: name
      integer, intent(in) :: actual, expected
      if (actual /= expected) write (matrix%fault, size_format) name, actual, expected
    end subroutine
  end function

  logical function is_refused(self, status)
    class(c_matrix), intent(in) :: self
    integer, intent(out), optional :: status
    is_refused = refused(self%fault /= "", self%fault, status)
  end function

  subroutine send_square(setter, handle, matrix, status)
    procedure(square_setter) :: setter
    type(c_ptr), intent(in) :: handle
    type(c_matrix), intent(in) :: matrix
    integer, intent(out), optional :: status
    if (matrix%is_refused(status)) return
    call finish(setter(handle, matrix%layout, matrix%count, matrix%rows, matrix%cols, matrix%values), status)
  end subroutine

  !> Linear constraints. If they are taken, m receives their number.
  subroutine send_rows(setter, handle, lower, upper, matrix, status, m)
    procedure(rows_setter) :: setter
    type(c_ptr), intent(in) :: handle
    real(c_double), intent(in) :: lower(:), upper(:)
    type(c_matrix), intent(in) :: matrix
    integer, intent(out), optional :: status
    integer, intent(inout), optional :: m
    integer(c_int) :: code
    if (wrong_size("upper", size(upper), size(lower), status)) return
    if (matrix%is_refused(status)) return
    code = setter(handle, size(lower, kind=c_int64_t), lower, upper, matrix%layout, matrix%count, &
                  matrix%rows, matrix%cols, matrix%values)
    if (code == 0 .and. present(m)) m = size(lower)
    call finish(code, status)
  end subroutine

end module
