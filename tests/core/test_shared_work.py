"""What is done once, or in parts, to save time must give what the plain way gives."""

import numpy as np
import pytest

from fields import Notes
from indikrig.core import Kriging, Samples
from indikrig.core.distribution.calibration import Calibration
from indikrig.core.solver import blas


@pytest.mark.parametrize("size", [1, 127, 300, 1100])
def test_a_triangle_is_inverted_in_blocks_whatever_lies_below_it(size):
    matrix = np.random.default_rng(size).normal(size=(size, size)) / size + np.eye(size)
    inverse = blas.triangular_inverse(matrix)
    np.testing.assert_allclose(inverse, np.linalg.inv(np.triu(matrix)), atol=1e-12)
    np.testing.assert_allclose(
        blas.product_with_triangle(inverse[:5], matrix), np.eye(size)[:5], atol=1e-12
    )


def test_a_product_reads_parts_of_wider_matrices_and_fills_part_of_a_row():
    (left, right), row = np.random.default_rng(0).normal(size=(2, 9, 9)), np.zeros(20)
    blas.product(left[1:4, 2:7], right[:5, 3:7], row[4:16])
    np.testing.assert_allclose(row, np.pad((left[1:4, 2:7] @ right[:5, 3:7]).ravel(), 4))
    with pytest.raises(ValueError, match="does not fit"):
        blas.product(left[1:4, 2:7], right[:5, 3:5], row[:12:2])


def test_a_fit_does_not_depend_on_the_one_before_it():
    random = np.random.default_rng(3)
    here, there = random.uniform(0, 100, (2, 450, 2))
    first, second = np.sin(here.T / 9) + random.normal(0, 0.3, (2, 450))
    surveys = (here, first), (there, first), (here, second), (here, first), (there, first)
    models = [Kriging(Samples(*one), monitor=Notes()).model for one in surveys]
    assert models[:2] == models[3:] and len(set(models)) == 3


def test_blurring_moves_a_share_of_each_class_to_its_neighbours():
    even, certain = np.array([0.25, 0.5, 0.75]), np.array([[1.0, 0, 0], [1, 1, 0], [1, 1, 0]])
    blurred = np.array([[0.9, 0.1, 0], [1, 0.9, 0], [1, 1, 0.1]])
    assert Calibration(even, 0.1, 0.2).apply(certain) == pytest.approx(
        0.8 * blurred + 0.2 * even[:, None]
    )
    # Between unequal classes, as much crosses as the smaller would give.
    assert Calibration(np.array([0.2]), 0.1).apply(np.array([[1.0, 0.0]]))[0] == pytest.approx(
        [0.9, 0.025]
    )
