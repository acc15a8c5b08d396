"""Measures how soon the variogram window answers, with 10,000 samples.

The curve must follow a slider at once, even while the scores are being computed in the background.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from functools import partial

import conftest  # noqa: F401 - makes the checkout importable
import numpy as np
from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QApplication
from tables import print_header, print_row

from in_qgis import layer, surface_rows
from indikrig.gui.window import VariogramWindow


class EventLoop:
    """Runs Qt's events, and notes the longest time for which the interface did not answer."""

    def __init__(self) -> None:
        self.longest_pause = 0.0

    def run_while(self, waiting: Callable[[], bool]) -> None:
        """Process events as long as `waiting` is true."""
        while waiting():
            before = time.perf_counter()
            time.sleep(0.002)
            QApplication.processEvents()
            self.longest_pause = max(self.longest_pause, time.perf_counter() - before)

    def run_for(self, seconds: float) -> None:
        """Process events for so many seconds."""
        end = time.perf_counter() + seconds
        self.run_while(lambda: time.perf_counter() < end)


def seconds_to_show(window: VariogramWindow, action: Callable[[], object]) -> float:
    """Return the time that an action takes, with the painting of its result."""
    started = time.perf_counter()
    action()
    window.canvas.repaint()
    return time.perf_counter() - started


def main() -> None:
    """Open the window, drag the slider of the range, and print the times."""
    loop = EventLoop()
    window = VariogramWindow()
    wait_for_curve = partial(loop.run_while, lambda: window.state.scene is None)
    wait_for_scores = partial(loop.run_while, lambda: window.state.busy)

    window.show()
    window.samples.layer.setLayer(QgsProject.instance().addMapLayer(layer(surface_rows(10_000))))
    window.samples.field.setField("z")
    first_curve = seconds_to_show(window, wait_for_curve)
    first_scores = first_curve + seconds_to_show(window, wait_for_scores)

    # Two anisotropic structures make the curve costly.
    window.model.knobs["ratio"].slider.setValue(500)
    window.model.count.setValue(2)
    slider = window.model.knobs["range"].slider
    moves = []
    for step in range(200):
        moves.append(seconds_to_show(window, partial(slider.setValue, 100 + 3 * step)))
        # Every fifth rest is long enough for the scores to start, and the next move cancels them.
        loop.run_for(0.016 if step % 5 else 0.2)
    slider.setValue(50)
    later_scores = seconds_to_show(window, wait_for_scores)

    median, slow = 1e3 * np.quantile(moves, (0.5, 0.99))
    print_header("Step", "Time")
    print_row(
        "The curve follows a slider: median, 99th percentile", f"{median:.0f} ms, {slow:.0f} ms"
    )
    print_row("The scores follow", f"{later_scores:.1f} s")
    print_row("The first curve, with reading and the automatic fit", f"{first_curve:.1f} s")
    print_row("Its scores are there too", f"{first_scores:.1f} s")
    print_row("Longest pause of the interface", f"{1e3 * loop.longest_pause:.0f} ms")
    # QGIS can crash while Python tears it down.
    os._exit(0)


if __name__ == "__main__":
    main()
