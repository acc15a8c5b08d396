"""Draws the time of default runs against the number of samples, into docs/images/scaling.png."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from surfaces import rough, saved, smooth
from timing import timed

HERE = Path(__file__).resolve().parent
COUNTS = [round(factor * 10**power) for power in range(2, 6) for factor in (1, 2, 5)] + [1_000_000]
JOBS = {"default kriging": ("Kriging", "-"), "default indicator": ("Indicator kriging", "--")}

figure = Figure((7, 4), 110, tight_layout=True)
axes = figure.subplots()
with tempfile.TemporaryDirectory() as folder:
    for surface, colour in ((smooth, "#0072b2"), (rough, "#d55e00")):
        files = [
            saved(Path(folder) / f"{surface.__name__}-{count}.csv", count, surface)
            for count in COUNTS
        ]
        for job, (title, dashes) in JOBS.items():
            times = np.array(
                [timed(sys.executable, HERE / "jobs.py", job, file)[0] for file in files]
            )
            print(title, surface.__name__, times.round(1), file=sys.stderr)
            axes.loglog(
                COUNTS,
                times,
                dashes,
                color=colour,
                marker=".",
                label=f"{title}, {surface.__name__} field",
            )
axes.set_xticks(COUNTS[::3], [f"{count:,}" for count in COUNTS[::3]])
axes.set_yticks(ticks := [0.5, 1, 2, 5, 10, 20, 50, 100], map(str, ticks))
axes.set(xlabel="Samples", ylabel="Seconds, onto 1.25 million cells")
axes.grid(color="#e4e7eb")
axes.legend()
figure.savefig(HERE.parent / "docs" / "images" / "scaling.png")
