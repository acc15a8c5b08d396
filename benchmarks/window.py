"""How soon the variogram window's curve follows a slider, with 10,000 samples and while scores are being computed."""

import os
import time

import conftest  # noqa: F401
import numpy as np
from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QApplication

from in_qgis import layer, surface_rows
from indikrig.gui.window import VariogramWindow


def idle(seconds, waiting=lambda: window.state.busy):
    """Gives the longest time for which the interface did not answer."""
    end, longest = time.perf_counter() + seconds, 0.0
    while (before := time.perf_counter()) < end or (not seconds and waiting()):
        time.sleep(0.002)
        QApplication.processEvents()
        longest = max(longest, time.perf_counter() - before)
    return longest


def timed(action):
    started = time.perf_counter()
    action()
    window.canvas.repaint()
    return time.perf_counter() - started


window = VariogramWindow()
window.show()
window.samples.layer.setLayer(QgsProject.instance().addMapLayer(layer(surface_rows(10_000))))
window.samples.field.setField("z")
pauses = []
first = timed(lambda: pauses.append(idle(0, lambda: window.state.scene is None)))
opening = first + timed(lambda: pauses.append(idle(0)))
window.model.knobs["ratio"].slider.setValue(500)
window.model.count.setValue(2)
slider, moves = window.model.knobs["range"].slider, []
for step in range(200):
    moves.append(timed(lambda step=step: slider.setValue(100 + 3 * step)))
    # Every fifth rest is long enough for the scores to start, and the next move cancels them.
    pauses.append(idle(0.016 if step % 5 else 0.2))
slider.setValue(50)
scoring = timed(lambda: pauses.append(idle(0)))
print("| Step | Time |\n|---|--:|")
usual, slow = 1e3 * np.quantile(moves, (0.5, 0.99))
print(f"| The curve follows a slider: median, 99th percentile | {usual:.0f} ms, {slow:.0f} ms |")
print(f"| The scores follow | {scoring:.1f} s |")
print(f"| The first curve, with reading and the automatic fit | {first:.1f} s |")
print(f"| Its scores are there too | {opening:.1f} s |")
print(f"| Longest pause of the interface | {1e3 * max(pauses):.0f} ms |", flush=True)
os._exit(0)
