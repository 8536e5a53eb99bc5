"""Dense arrays, sparse matrices and operators, in the layouts of the ABI."""
from typing import Any, Optional

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from . import abi
from ._arrays import Array, Indices, pointer, real_array
from ._complaints import ArgumentError

Matrix = Any  # an array of two dimensions, a sparse matrix or a LinearOperator


def is_operator(matrix: Matrix) -> bool:
    return isinstance(matrix, LinearOperator)


def as_matrix(name: str, value: Any, rows: Optional[int], columns: int) -> Matrix:
    """Checks the shape. A single row or column may come as a vector, and `rows` may be left open."""
    if is_operator(value):
        matrix = value
    elif sparse.issparse(value) and len(value.shape) == 2:
        matrix = sparse.csr_matrix(value, copy=True)
        matrix.data = real_array(name, matrix.data)
    else:
        matrix = real_array(name, value.toarray() if sparse.issparse(value) else value)
        if rows in (1, None) and matrix.size == columns and matrix.size == max(matrix.shape, default=1):
            matrix = matrix.reshape(1, columns)
        elif columns == 1 and matrix.size == max(matrix.shape, default=1):
            matrix = matrix.reshape(-1, 1)
    if len(matrix.shape) != 2 or matrix.shape[1] != columns or rows not in (matrix.shape[0], None):
        simpler = {None: f"{columns} columns", 1: f"{columns} entries"}
        wanted = simpler.get(rows, f"the shape {(rows, columns)}")
        raise ArgumentError(f"{name} has the shape {matrix.shape}, but must have {wanted}")
    return matrix


def dense(matrix: Matrix) -> Array:
    if is_operator(matrix):
        return np.asarray(matrix.matmat(np.eye(matrix.shape[1])), dtype=np.float64)
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


def stacked(blocks: list[Matrix]) -> Matrix:
    if len(blocks) == 1 and not is_operator(blocks[0]):
        return blocks[0]
    if any(sparse.issparse(block) for block in blocks):
        return sparse.vstack([sparse.csr_matrix(dense(b) if is_operator(b) else b) for b in blocks], "csr")
    return np.vstack([dense(block) for block in blocks])


def summed(terms: list[Matrix]) -> Matrix:
    """As an operator if any term is one, and sparse if all are."""
    if any(is_operator(term) for term in terms):
        terms = [aslinearoperator(term) for term in terms]
    elif not all(sparse.issparse(term) for term in terms):
        terms = [dense(term) for term in terms]
    return sum(terms[1:], terms[0])


def scaled_rows(factors: Array, matrix: Matrix) -> Matrix:
    if is_operator(matrix):
        return aslinearoperator(sparse.diags(factors)) @ matrix
    return sparse.diags(factors) @ matrix if sparse.issparse(matrix) else factors[:, None] * matrix


class Layout:
    """The places of a matrix's entries: all of them, or a sparse pattern.

    A symmetric layout stands for the symmetric part of each matrix, whose quadratic form is the same.
    """

    def __init__(self, example: Matrix, is_symmetric: bool = False) -> None:
        self.shape: tuple[int, int] = example.shape
        self._is_symmetric = is_symmetric
        self._places = np.unique(self._entries(example)[0]) if sparse.issparse(example) else None

    @property
    def area(self) -> int:
        return self.shape[0] * self.shape[1]

    def arguments(self) -> tuple[Any, ...]:
        """The ABI's (layout, count, rows, cols)."""
        if self._places is None:
            return abi.DENSE_ROWS, 0, None, None
        rows, columns = np.divmod(self._places, self.shape[1])
        return abi.COORDINATE, self._places.size, pointer(rows), pointer(columns)

    def values(self, matrix: Matrix) -> Optional[Array]:
        """The entries in this layout's order, or None if one lies outside it."""
        if self._places is None:
            array = dense(matrix)
            return ((array + array.T) / 2 if self._is_symmetric else array).ravel()
        places, values = self._entries(matrix)
        places, values = places[values != 0], values[values != 0]
        slots = np.searchsorted(self._places, places)
        if slots.max(initial=-1) == self._places.size or not np.array_equal(self._places[slots], places):
            return None
        return np.bincount(slots, values, self._places.size).astype(np.float64, copy=False)

    def include(self, matrix: Matrix) -> None:
        if self._places is not None:
            self._places = np.union1d(self._places, self._entries(matrix)[0])

    def make_dense(self) -> None:
        self._places = None

    def _entries(self, matrix: Matrix) -> tuple[Indices, Array]:
        entries = sparse.coo_matrix(dense(matrix) if is_operator(matrix) else matrix)
        rows, columns, values = entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data
        if self._is_symmetric:
            values = np.where(rows == columns, values, values / 2)
            rows, columns = np.maximum(rows, columns), np.minimum(rows, columns)
        return rows * self.shape[1] + columns, values


def constant(matrix: Matrix, is_symmetric: bool = False) -> tuple[Any, ...]:
    """The ABI's (layout, count, rows, cols, values)."""
    layout = Layout(matrix, is_symmetric)
    return (*layout.arguments(), pointer(layout.values(matrix)))
