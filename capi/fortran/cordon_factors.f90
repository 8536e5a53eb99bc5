!> Factorizations of a symmetric matrix.
module cordon_factors
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_matrices
  implicit none
  private

  type, public :: cordon_factor
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0, count = 0
  contains
    procedure, private :: compute_dense, compute_sparse
    generic :: compute => compute_dense, compute_sparse
    procedure :: create, destroy, solve, get_inertia, get_negative_curvature, get_parts
  end type

  interface
    integer(c_int) function c_create_factor(kind, n, layout, count, rows, cols, out) &
      bind(c, name="cordon_factor_create")
      import
      character(kind=c_char), intent(in) :: kind(*)
      integer(c_int64_t), value :: n, count
      integer(c_int), value :: layout
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_destroy_factor(factor) bind(c, name="cordon_factor_destroy")
      import
      type(c_ptr), value :: factor
    end subroutine
    integer(c_int) function c_compute(factor, values, shift) bind(c, name="cordon_factor_compute")
      import
      type(c_ptr), value :: factor
      real(c_double), intent(in) :: values(*)
      real(c_double), value :: shift
    end function
    integer(c_int) function c_solve_factor(factor, b) bind(c, name="cordon_factor_solve")
      import
      type(c_ptr), value :: factor
      real(c_double), intent(inout) :: b(*)
    end function
    integer(c_int) function c_inertia(factor, positive, negative, zero) &
      bind(c, name="cordon_factor_get_inertia")
      import
      type(c_ptr), value :: factor
      integer(c_int64_t), intent(inout) :: positive, negative, zero
    end function
    integer(c_int) function c_curvature(factor, direction, found) &
      bind(c, name="cordon_factor_get_negative_curvature")
      import
      type(c_ptr), value :: factor
      real(c_double), intent(inout) :: direction(*)
      integer(c_int), intent(inout) :: found
    end function
    integer(c_int) function c_parts(factor, order, lower, diagonal, subdiagonal, added) &
      bind(c, name="cordon_factor_get_parts")
      import
      type(c_ptr), value :: factor
      integer(c_int64_t), intent(inout) :: order(*)
      real(c_double), intent(inout) :: lower(*), diagonal(*), subdiagonal(*), added(*)
    end function
  end interface

contains

  !> With rows and cols the matrix is sparse.
  subroutine create(self, kind, n, rows, cols, layout, status)
    class(cordon_factor), intent(inout) :: self
    character(*), intent(in) :: kind
    integer, intent(in) :: n
    integer, intent(in), optional :: rows(:), cols(:), layout
    integer, intent(out), optional :: status
    type(c_matrix) :: pattern
    call self%destroy()
    if (refused(present(rows) .neqv. present(cols), "rows and cols come together", status)) return
    pattern = dense_matrix(n, n)
    if (present(rows)) pattern = sparse_matrix(n, n, rows, cols, layout)
    if (pattern%is_refused(status)) return
    self%n = n
    self%count = merge(int(pattern%count), -1, present(rows))
    call finish(c_create_factor(c_string(kind), int(n, c_int64_t), pattern%layout, pattern%count, &
                                pattern%rows, pattern%cols, self%handle), status)
  end subroutine

  subroutine destroy(self)
    class(cordon_factor), intent(inout) :: self
    call c_destroy_factor(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine compute_dense(self, matrix, shift, status)
    class(cordon_factor), intent(inout) :: self
    real(c_double), intent(in) :: matrix(:, :)
    real(c_double), intent(in), optional :: shift
    integer, intent(out), optional :: status
    if (refused(self%count >= 0 .or. any(shape(matrix) /= self%n), &
                "the matrix must be dense, and n by n", status)) return
    call finish(c_compute(self%handle, matrix, or_else(shift, 0)), status)
  end subroutine

  subroutine compute_sparse(self, values, shift, status)
    class(cordon_factor), intent(inout) :: self
    real(c_double), intent(in) :: values(:)
    real(c_double), intent(in), optional :: shift
    integer, intent(out), optional :: status
    if (refused(size(values) /= self%count, "the values must follow a sparse pattern", status)) return
    call finish(c_compute(self%handle, values, or_else(shift, 0)), status)
  end subroutine

  subroutine solve(self, b, status)
    class(cordon_factor), intent(inout) :: self
    real(c_double), intent(inout) :: b(:)
    integer, intent(out), optional :: status
    if (wrong_size("b", size(b), self%n, status)) return
    call finish(c_solve_factor(self%handle, b), status)
  end subroutine

  !> The numbers of positive, negative and zero eigenvalues.
  subroutine get_inertia(self, inertia, status)
    class(cordon_factor), intent(in) :: self
    integer, intent(out) :: inertia(3)
    integer, intent(out), optional :: status
    integer(c_int64_t) :: counts(3)
    counts = 0
    call finish(c_inertia(self%handle, counts(1), counts(2), counts(3)), status)
    inertia = int(counts)
  end subroutine

  subroutine get_negative_curvature(self, direction, found, status)
    class(cordon_factor), intent(inout) :: self
    real(c_double), intent(inout) :: direction(:)
    logical, intent(out) :: found
    integer, intent(out), optional :: status
    integer(c_int) :: flag
    flag = 0
    if (.not. wrong_size("direction", size(direction), self%n, status)) then
      call finish(c_curvature(self%handle, direction, flag), status)
    end if
    found = flag /= 0
  end subroutine

  subroutine get_parts(self, order, lower, diagonal, subdiagonal, added, status)
    class(cordon_factor), intent(in) :: self
    integer, allocatable, intent(out) :: order(:)
    real(c_double), allocatable, intent(out) :: lower(:, :), diagonal(:), subdiagonal(:), added(:)
    integer, intent(out), optional :: status
    integer(c_int64_t), allocatable :: from_zero(:)
    allocate (from_zero(self%n), lower(self%n, self%n), diagonal(self%n), subdiagonal(self%n), added(self%n))
    from_zero = 0
    call finish(c_parts(self%handle, from_zero, lower, diagonal, subdiagonal, added), status)
    order = int(from_zero) + 1
  end subroutine

end module
