"""Dense linear algebra through scipy's BLAS and LAPACK, called so that tiles can run side by side.

numpy has no fast BLAS in some QGIS builds, and scipy's Python wrappers keep Python's lock while
they work. So the routines are called with ctypes, through the function pointers that scipy
publishes for compiled code. Where those cannot be reached, each function falls back on scipy's
wrappers, which give the same results on one thread at a time.

Arrays here lie row by row, and Fortran reads column by column. It therefore sees every matrix
transposed: an upper triangle is a lower one to it, and a factor on the left is one on the right.

OpenBLAS's own threads only slow matrices of this size, badly so when ours run too.
`single_threaded` turns them off.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import scipy
from scipy.linalg import cython_blas, cython_lapack, get_blas_funcs, get_lapack_funcs

from ..arrays import Array, batches

# BLAS's letter for each of numpy's floating-point types.
_PREFIXES = {"f": "s", "d": "d"}
# The routines that are used, and how many arguments each takes.
_ARGUMENT_COUNTS = {"gemm": 13, "syrk": 10, "trmm": 11, "trsm": 11, "potrf": 5}
# Fortran takes even its scalars by address.
_ONE = {"f": ctypes.byref(ctypes.c_float(1)), "d": ctypes.byref(ctypes.c_double(1))}
_ZERO = {"f": ctypes.byref(ctypes.c_float(0)), "d": ctypes.byref(ctypes.c_double(0))}


def product(left: Array, right: Array, into: Array | None = None) -> Array:
    """Return `left @ right` in the precision of `right`, optionally written `into` a flat array."""
    rows, inner = left.shape
    columns = right.shape[1]
    kind = right.dtype.char
    if inner != len(right):
        raise ValueError("the matrices do not fit")
    if into is not None and not (into.dtype.char == kind and into.flags.c_contiguous):
        raise ValueError("the product does not fit")
    result = np.empty((rows, columns), kind) if into is None else into.reshape(rows, columns)
    if not (result.size and inner):
        result[:] = 0
        return result
    gemm = _routine(kind, "gemm")
    if gemm is None:
        result[:] = get_blas_funcs("gemm", (right,))(1.0, right.T, left.T).T
        return result
    left, left_form, left_step = _laid_out(left, kind)
    right, right_form, right_step = _laid_out(right, kind)
    gemm(
        right_form, left_form, _integer(columns), _integer(rows), _integer(inner), _ONE[kind],
        right.ctypes.data, right_step, left.ctypes.data, left_step,
        _ZERO[kind], result.ctypes.data, _integer(columns),
    )  # fmt: skip
    return result


def upper_products(rows: Array) -> Array:
    """Return the upper triangle of `rows @ rows.T`. What lies below its diagonal is undefined."""
    kind = rows.dtype.char
    syrk = _routine(kind, "syrk")
    if syrk is None:
        return product(rows, rows.T)
    rows = np.ascontiguousarray(rows)
    result = np.empty((len(rows), len(rows)), kind)
    size, length = map(_integer, rows.shape)
    syrk(
        b"L", b"T", size, length, _ONE[kind], rows.ctypes.data, length,
        _ZERO[kind], result.ctypes.data, size,
    )  # fmt: skip
    return result


def cholesky(matrix: Array) -> bool:
    """Overwrite the upper triangle of `matrix` with U, where matrix = UᵀU.

    Return whether that succeeded, which needs a positive definite matrix. What lies below the
    diagonal is neither read nor changed, here or by any function that takes such a triangle.
    """
    address, size, step = _square(matrix)
    potrf = _routine(matrix.dtype.char, "potrf")
    if potrf is None:
        lower, failed_at = get_lapack_funcs("potrf", (matrix,))(matrix.T, lower=True, clean=False)
        matrix[:] = lower.T
        return not failed_at
    status = ctypes.c_int()
    potrf(b"L", size, address, step, ctypes.byref(status))
    return not status.value


def triangular_inverse(upper: Array) -> Array:
    """Return U⁻¹ for the triangle U of `upper`."""
    # Under scipy 1.5, LAPACK's own routine (trtri) crashed the process from a worker thread.
    inverse = np.zeros(upper.shape, upper.dtype)
    # The first columns need only the first rows, which saves most of the work.
    for columns in batches(len(upper), max(128, len(upper) / 8)):
        end = columns.stop
        units = np.eye(end, end - columns.start, -columns.start, upper.dtype)
        inverse[:end, columns] = _apply_triangle("trsm", upper[:end, :end], units, transposed=False)
    return inverse


def triangular_solve(upper: Array, right: Array, transposed: bool) -> Array:
    """Return U⁻¹ `right`, or U⁻ᵀ `right` if `transposed`."""
    return _apply_triangle("trsm", upper, np.array(right, upper.dtype, order="C"), transposed)


def transposed_triangular_product(upper: Array, right: Array, overwrite: bool = False) -> Array:
    """Return Uᵀ `right`. With `overwrite`, the memory of `right` may be used for it."""
    as_array = np.asarray if overwrite else np.array
    return _apply_triangle("trmm", upper, as_array(right, upper.dtype, order="C"), transposed=True)


def product_with_triangle(left: Array, upper: Array) -> Array:
    """Return `left` U."""
    address, size, step = _square(upper)
    kind = upper.dtype.char
    result = np.array(left, kind, order="C")
    if result.shape[1] != len(upper):
        raise ValueError("the matrices do not fit")
    trmm = _routine(kind, "trmm")
    if trmm is None:
        return product(result, np.triu(upper))
    trmm(
        b"L", b"L", b"N", b"N", size, _integer(len(result)), _ONE[kind],
        address, step, result.ctypes.data, size,
    )  # fmt: skip
    return result


def _apply_triangle(
    name: Literal["trmm", "trsm"], upper: Array, right: Array, transposed: bool
) -> Array:
    """Multiply `right` in place by a triangle (trmm) or by its inverse (trsm), and return it."""
    address, size, step = _square(upper)
    rows, columns = right.shape
    kind = upper.dtype.char
    if rows != len(upper):
        raise ValueError("the matrices do not fit")
    if not right.size:
        return right
    routine = _routine(kind, name)
    if routine is None:
        right[:] = get_blas_funcs(name, (upper,))(1.0, upper, right, trans_a=transposed)
        return right
    routine(
        b"R", b"L", b"T" if transposed else b"N", b"N", _integer(columns), size, _ONE[kind],
        address, step, right.ctypes.data, _integer(columns),
    )  # fmt: skip
    return right


def _laid_out(matrix: Array, kind: str) -> tuple[Array, bytes, Any]:
    """Put a matrix in memory that BLAS can read, copying it only where that is needed.

    Return it, BLAS's flag for whether it lies transposed there, and the step between its lines.
    """
    if matrix.dtype.char == kind:
        if matrix.flags.f_contiguous and not matrix.flags.c_contiguous:
            return matrix, b"T", _integer(matrix.shape[0])
        down, across = matrix.strides
        size = matrix.itemsize
        part_of_wider_matrix = across == size and down > size * matrix.shape[1] and not down % size
        if part_of_wider_matrix:
            return matrix, b"N", _integer(down // size)
    return np.ascontiguousarray(matrix, kind), b"N", _integer(matrix.shape[1])


def _square(matrix: Array) -> tuple[int, Any, Any]:
    """Return the address, size and row step of a square matrix, which may lie in a wider one."""
    size, width = matrix.shape
    down, across = matrix.strides
    if size != width or (size > 1 and (across != matrix.itemsize or down < size * across)):
        raise ValueError("the matrix is not square with contiguous rows")
    return matrix.ctypes.data, _integer(size), _integer(down // across if size > 1 else 1)


@lru_cache(maxsize=4096)
def _integer(value: int) -> Any:
    return ctypes.byref(ctypes.c_int(value))


@cache
def _routine(kind: str, name: str) -> Callable[..., None] | None:
    """Return a routine that frees Python's lock while it runs, or None if it is out of reach."""
    full_name = _PREFIXES[kind] + name
    prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * _ARGUMENT_COUNTS[name])
    try:
        capsule = {**cython_blas.__pyx_capi__, **cython_lapack.__pyx_capi__}[full_name]
        # Prototypes of our own, since those of ctypes.pythonapi are shared with the application.
        name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
            ("PyCapsule_GetName", ctypes.pythonapi)
        )
        address_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        return prototype(address_in(capsule, name_of(capsule)))
    except (AttributeError, KeyError, ValueError):
        return None


@cache
def thread_controls() -> tuple[Callable[[], int], Callable[[int], None]] | None:
    """Return the functions that read and set the number of threads of scipy's OpenBLAS.

    There are none with another library. Those share the cores well.
    """
    package = Path(scipy.__file__).parent
    # Linux and macOS find a name through the module that links to it. Windows needs the library.
    bundled = [
        file
        for folder in (package / ".libs", package.with_suffix(".libs"))
        for file in folder.glob("*blas*.dll")
    ]
    for file in (cython_blas.__file__, *map(str, bundled)):
        for prefix in ("scipy_openblas", "openblas"):
            try:
                library = ctypes.CDLL(file)
                return library[f"{prefix}_get_num_threads"], library[f"{prefix}_set_num_threads"]
            except (OSError, AttributeError):
                continue
    return None


class _SingleThreaded:
    """Counts the blocks that want one thread, and remembers the setting from before the first."""

    lock = threading.Lock()
    users = 0
    threads_before = 1


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep OpenBLAS to one thread within the block.

    The setting belongs to the whole application, so the last to leave puts it back as it was.
    """
    get_threads, set_threads = thread_controls() or (lambda: 1, lambda _: None)
    with _SingleThreaded.lock:
        _SingleThreaded.users += 1
        if _SingleThreaded.users == 1:
            _SingleThreaded.threads_before = get_threads()
            set_threads(1)
    try:
        yield
    finally:
        with _SingleThreaded.lock:
            _SingleThreaded.users -= 1
            if not _SingleThreaded.users:
                set_threads(_SingleThreaded.threads_before)
