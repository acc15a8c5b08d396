"""The order in which classes lie in the holes."""

import numpy as np

from indikrig.core.reports.succession import from_the_top_down


def order_of(*logs):
    """Each log is the height of its collar, and then its codes from the top down."""
    rows = [
        (hole, collar - depth, code)
        for hole, (collar, *codes) in enumerate(logs)
        for depth, code in enumerate(codes)
    ]
    return from_the_top_down(*np.array(rows).T)


def test_dipping_beds_are_ordered_though_no_hole_has_them_all():
    assert order_of((0, 7, 2), (100, 2, 9), (200, 9, 4)) == [7, 2, 9, 4]


def test_most_holes_decide():
    assert order_of((0, 2, 1), (0, 2, 1), (0, 1, 1, 1, 1, 1, 1, 2)) == [2, 1]


def test_classes_that_share_no_hole_go_by_their_heights():
    assert order_of((10, 1), (30, 2), (20, 3)) == [2, 3, 1]


def test_holes_that_contradict_each_other_still_give_every_class_once():
    order = order_of((0, 9, 1, 2), (0, 9, 2, 3), (0, 9, 3, 1))
    assert order[0] == 9 and sorted(order) == [1, 2, 3, 9]
