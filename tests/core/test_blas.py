"""The calls through ctypes and their fallback on scipy's wrappers must agree."""

from contextlib import contextmanager

import numpy as np
import pytest

from fields import Notes, waves
from indikrig.core import Grid, Kriging, Samples
from indikrig.core.data.sites import Sites
from indikrig.core.solver import blas


@contextmanager
def without_pointers():
    """Let scipy publish no function pointers within the block."""
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.delattr(blas.cython_blas, "__pyx_capi__")
            blas._routine.cache_clear()
            assert blas._routine("d", "gemm") is None
            yield
    finally:
        blas._routine.cache_clear()


def every_operation(size, precision):
    random = np.random.default_rng(size)
    tall = random.normal(size=(size, 7)).astype(precision)
    # The triangle is part of a wider matrix, and what lies below it must be left alone.
    wider = random.normal(size=(size, size + 3)).astype(precision)
    upper = wider[:, :size]
    upper[:] = np.triu(tall @ tall.T + 10 * np.eye(size)) + np.tril(upper, -1)
    assert blas.cholesky(upper)
    assert not blas.cholesky(-np.eye(size, dtype=precision))
    row = np.zeros(60, precision)
    blas.product(tall.T.astype(float), tall, row[5:54])
    return [
        wider,
        row,
        blas.product(tall[:, :0], tall.T[:0]),
        np.triu(blas.upper_products(tall)),
        blas.triangular_inverse(upper),
        blas.triangular_solve(upper, tall, transposed=False),
        blas.triangular_solve(upper, tall, transposed=True),
        blas.transposed_triangular_product(upper, tall),
        blas.product_with_triangle(tall.T, upper),
        tall,
    ]


@pytest.mark.parametrize("size", [1, 9, 200])
@pytest.mark.parametrize(("precision", "tolerance"), [(np.float32, 1e-4), (np.float64, 1e-12)])
def test_both_routes_give_the_same_matrices(size, precision, tolerance):
    assert blas._routine("d", "gemm") is not None
    expected = every_operation(size, precision)
    with without_pointers():
        results = every_operation(size, precision)
    for result, wanted in zip(results, expected):
        assert (result.dtype, result.flags.c_contiguous) == (precision, True)
        np.testing.assert_allclose(result, wanted, rtol=tolerance, atol=tolerance)


def test_both_routes_give_the_same_fit_and_map():
    random = np.random.default_rng(1)
    xy = random.uniform(0, 100, (200, 2))
    samples = Samples(xy, waves(xy, 12) + random.normal(0, 0.3, len(xy)))
    cells = Sites(Grid.covering((0, 0, 50, 50), 0.25).centres(), spacing=0.25)
    expected = Kriging(samples, monitor=Notes()).predict(cells)
    with without_pointers():
        result = Kriging(samples, monitor=Notes()).predict(cells)
    for name in ("estimate", "variance"):
        np.testing.assert_allclose(result[name], expected[name], atol=1e-3)
