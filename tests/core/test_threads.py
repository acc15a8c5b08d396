import threading

import numpy as np

from fields import Notes, surface
from indikrig.core import Cancelled, IndicatorKriging, Samples
from indikrig.core.threads import begun_early, limited_to, side_by_side, thread_count, thread_pool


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


def test_a_limit_holds_in_the_threads_of_a_pool_too():
    with limited_to(1):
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


def test_work_begun_early_speaks_in_its_turn_and_stops_with_its_block():
    def speak(monitor):
        monitor.warn("second")
        return threading.get_ident()

    with limited_to(2), begun_early(speak) as result:
        (notes := Notes()).warn("first")
        assert result(notes) != threading.get_ident() and notes.warnings == ["first", "second"]

    cancelled = threading.Event()

    def go_on(monitor):
        try:
            while not cancelled.wait(0.01):
                monitor.check()
        except Cancelled:
            cancelled.set()

    with limited_to(2), begun_early(go_on):
        assert not cancelled.is_set()
    assert cancelled.wait(30)
