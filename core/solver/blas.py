"""scipy's BLAS and LAPACK, called so that tiles can run side by side.

scipy's Python wrappers keep Python's lock while they work, and numpy has no fast BLAS in some QGIS builds. So the
routines are reached through the function pointers that scipy publishes for compiled code. OpenBLAS's own threads only
slow matrices of this size, badly so when ours run too, and `single_threaded` rests them.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from scipy.linalg import cython_blas, cython_lapack

from ..arrays import Array, batches

_PREFIXES = {"f": "s", "d": "d"}
_ONE_AND_ZERO: dict[str, Any] = {"f": (ctypes.c_float * 2)(1, 0), "d": (ctypes.c_double * 2)(1, 0)}
_ONE = {kind: ctypes.addressof(pair) for kind, pair in _ONE_AND_ZERO.items()}
_ZERO = {
    kind: ctypes.addressof(pair) + ctypes.sizeof(pair) // 2 for kind, pair in _ONE_AND_ZERO.items()
}


def product(left: Array, right: Array, into: Array | None = None) -> Array:
    """`left @ right`, in the precision of `right`. It may go `into` a row of that size."""
    (rows, inner), (same, columns), kind = left.shape, right.shape, right.dtype.char
    if inner != same:
        raise ValueError("the matrices do not fit")
    if into is not None and not (into.dtype.char == kind and into.flags.c_contiguous):
        raise ValueError("the product does not fit")
    result = np.empty((rows, columns), kind) if into is None else into.reshape(rows, columns)
    if not (result.size and inner):
        result[:] = 0
        return result
    (left, left_form, left_step), (right, right_form, right_step) = (
        _laid_out(left, kind),
        _laid_out(right, kind),
    )
    # Fortran sees every array transposed, so it is asked for rightᵀ leftᵀ.
    _routine(kind, "gemm", 13)(
        right_form, left_form, _integer(columns), _integer(rows), _integer(inner), _ONE[kind],
        right.ctypes.data, right_step, left.ctypes.data, left_step, _ZERO[kind], result.ctypes.data, _integer(columns),
    )  # fmt: skip
    return result


def upper_products(rows: Array) -> Array:
    """The upper triangle of `rows @ rows.T`. Below its diagonal it holds anything."""
    rows, kind = np.ascontiguousarray(rows), rows.dtype.char
    result, (size, length) = np.empty((len(rows),) * 2, kind), map(_integer, rows.shape)
    _routine(kind, "syrk", 10)(
        b"L",
        b"T",
        size,
        length,
        _ONE[kind],
        rows.ctypes.data,
        length,
        _ZERO[kind],
        result.ctypes.data,
        size,
    )
    return result


def cholesky(matrix: Array) -> bool:
    """Overwrites the upper triangle of a square `matrix` with U, where matrix = UᵀU, and says whether it could."""
    failed = ctypes.c_int()
    address, size, step = _square(matrix)
    _routine(matrix.dtype.char, "potrf", 5)(b"L", size, address, step, ctypes.byref(failed))
    return not failed.value


def triangular_inverse(upper: Array) -> Array:
    # Under scipy 1.5, LAPACK's own routine for this (trtri) crashed the process from a worker thread.
    inverse = np.zeros(upper.shape, upper.dtype)
    # The first columns need only the first rows, which saves most of the work.
    for some in batches(len(upper), max(128, len(upper) / 8)):
        units = np.eye(some.stop, some.stop - some.start, -some.start, upper.dtype)
        inverse[: some.stop, some] = _triangular(
            "trsm", upper[: some.stop, : some.stop], units, False
        )
    return inverse


def triangular_solve(upper: Array, right: Array, transposed: bool) -> Array:
    """U⁻¹ `right`, or U⁻ᵀ `right`."""
    return _triangular("trsm", upper, np.array(right, upper.dtype, order="C"), transposed)


def transposed_triangular_product(upper: Array, right: Array, overwrite: bool = False) -> Array:
    """Uᵀ `right`."""
    return _triangular(
        "trmm", upper, (np.asarray if overwrite else np.array)(right, upper.dtype, order="C"), True
    )


def product_with_triangle(left: Array, upper: Array) -> Array:
    """`left` U."""
    (address, size, step), result = _square(upper), np.array(left, upper.dtype, order="C")
    if result.shape[1] != len(upper):
        raise ValueError("the matrices do not fit")
    _routine(upper.dtype.char, "trmm", 11)(
        b"L", b"L", b"N", b"N", size, _integer(len(result)), _ONE[upper.dtype.char],
        address, step, result.ctypes.data, size,
    )  # fmt: skip
    return result


def _triangular(name: str, upper: Array, right: Array, transposed: bool) -> Array:
    (address, size, step), (rows, columns), kind = _square(upper), right.shape, upper.dtype.char
    if rows != len(upper):
        raise ValueError("the matrices do not fit")
    if right.size:
        _routine(kind, name, 11)(
            b"R", b"L", b"T" if transposed else b"N", b"N", _integer(columns), size, _ONE[kind],
            address, step, right.ctypes.data, _integer(columns),
        )  # fmt: skip
    return right


def _laid_out(matrix: Array, kind: str) -> tuple[Array, bytes, Any]:
    """The matrix in memory that BLAS can read, whether it lies transposed there, and the step between its lines."""
    if matrix.dtype.char == kind and matrix.flags.f_contiguous and not matrix.flags.c_contiguous:
        return matrix, b"T", _integer(matrix.shape[0])
    (down, across), size = matrix.strides, matrix.itemsize
    if (
        matrix.dtype.char == kind
        and across == size
        and down > size * matrix.shape[1]
        and not down % size
    ):
        return matrix, b"N", _integer(down // size)
    return np.ascontiguousarray(matrix, kind), b"N", _integer(matrix.shape[1])


def _square(matrix: Array) -> tuple[int, Any, Any]:
    """The address, the size and the step between the rows of a square matrix, which may be part of a wider one."""
    (size, width), (down, across) = matrix.shape, matrix.strides
    if size != width or (size > 1 and (across != matrix.itemsize or down < size * across)):
        raise ValueError("the matrix is not square with contiguous rows")
    return matrix.ctypes.data, _integer(size), _integer(down // across if size > 1 else 1)


@lru_cache(maxsize=4096)
def _integer(value: int) -> Any:
    return ctypes.byref(ctypes.c_int(value))


@cache
def _routine(kind: str, name: str, arguments: int) -> Callable[..., None]:
    capsule = {**cython_blas.__pyx_capi__, **cython_lapack.__pyx_capi__}[_PREFIXES[kind] + name]
    # Prototypes of our own, since those of ctypes.pythonapi are shared with the whole application.
    label = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
        ("PyCapsule_GetName", ctypes.pythonapi)
    )
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(pointer(capsule, label(capsule)))


@cache
def thread_controls() -> tuple[Callable[[], int], Callable[[int], None]] | None:
    """What reads and what sets the number of threads of scipy's OpenBLAS. Other libraries share the cores well."""
    package = Path(scipy.__file__).parent
    # Linux and macOS find a name through the module that links to it. Windows needs the library itself.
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


class _Resting:
    lock = threading.Lock()
    users = 0
    threads_found = 1


@contextmanager
def single_threaded() -> Iterator[None]:
    """The setting belongs to the whole application, so the last to leave puts it back as it was found."""
    read, write = thread_controls() or (lambda: 1, lambda _: None)
    with _Resting.lock:
        _Resting.users += 1
        if _Resting.users == 1:
            _Resting.threads_found = read()
            write(1)
    try:
        yield
    finally:
        with _Resting.lock:
            _Resting.users -= 1
            if not _Resting.users:
                write(_Resting.threads_found)
