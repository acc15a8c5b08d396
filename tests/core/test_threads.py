import threading

import numpy as np
import pytest

from fields import Notes, surface
from indikrig.core import Cancelled, IndicatorKriging, InputError, Samples
from indikrig.core.threads import Aside, limited_to, side_by_side, thread_count, thread_pool


class Homebound(Notes):
    """It may be called only from the thread that made it."""

    def __init__(self):
        super().__init__()
        self.threads = set()

    def check(self):
        self.threads.add(threading.get_ident())

    def info(self, text):
        self.check()
        super().info(text)


@pytest.mark.parametrize("threads", [1, 2])
def test_work_aside_speaks_when_it_is_asked_and_before_its_error(threads):
    def work(monitor):
        monitor.info("first")
        monitor.warn("second")
        raise InputError("third")

    notes = Homebound()
    with limited_to(threads), Aside(work) as aside, pytest.raises(InputError, match="third"):
        aside.result(notes)
    assert (notes.infos, notes.warnings, notes.threads) == (
        ["first"],
        ["second"],
        {threading.get_ident()},
    )


def test_a_cancel_ends_the_work_aside():
    ended = threading.Event()

    class Impatient(Notes):
        def check(self):
            raise Cancelled

    def endless(monitor):
        try:
            while not ended.wait(0.01):
                monitor.check()
        finally:
            ended.set()

    with pytest.raises(Cancelled), limited_to(2), Aside(endless) as aside:
        aside.result(Impatient())
    assert ended.wait(30)


def test_a_limit_holds_in_the_threads_of_a_pool_too():
    with limited_to(1):
        assert Aside(lambda _: threading.get_ident()).result(Notes()) == threading.get_ident()
        assert set(side_by_side(lambda _: threading.get_ident(), range(4))) == {
            threading.get_ident()
        }
    with limited_to(5), thread_pool() as pool:
        assert pool.submit(thread_count).result() == 5


def test_threads_change_neither_a_distribution_nor_its_log():
    found = []
    for threads in (1, 3):
        with limited_to(threads):
            notes = Homebound()
            predictor = IndicatorKriging(Samples(*surface(450)), monitor=notes)
            found.append((notes.infos, predictor.predict([[20, 30], [71, 55]])["ccdf"]))
        assert notes.threads == {threading.get_ident()}
    assert found[0][0] == found[1][0]
    np.testing.assert_array_equal(found[0][1], found[1][1])
