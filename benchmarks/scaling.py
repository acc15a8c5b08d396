"""Draws the time of default runs against the number of samples, into docs/images/scaling.png."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from surveys import rough, smooth
from timing import timed

HERE = Path(__file__).resolve().parent
COUNTS = [factor * 10**power for power in range(2, 6) for factor in (1, 2, 5)] + [1_000_000]
COLOURS = {smooth: "#0072b2", rough: "#d55e00"}
TITLES = {"default kriging": "Kriging", "default indicator": "Indicator kriging"}
LINE_STYLES = {"default kriging": "-", "default indicator": "--"}


def main() -> None:
    """Time each job on each survey at every size, and save the figure."""
    figure = Figure(figsize=(7, 4), dpi=110, tight_layout=True)
    axes = figure.subplots()
    for survey, colour in COLOURS.items():
        for job, title in TITLES.items():
            seconds = [
                timed(sys.executable, HERE / "jobs.py", job, survey(count)).seconds
                for count in COUNTS
            ]
            label = f"{title}, {survey.__name__} field"
            print(label, np.round(seconds, 1), file=sys.stderr)
            axes.loglog(COUNTS, seconds, LINE_STYLES[job], color=colour, marker=".", label=label)
    powers_of_ten = COUNTS[::3]
    axes.set_xticks(powers_of_ten, [f"{count:,}" for count in powers_of_ten])
    time_ticks = [0.5, 1, 2, 5, 10, 20, 50, 100]
    axes.set_yticks(time_ticks, map(str, time_ticks))
    axes.set(xlabel="Samples", ylabel="Seconds, onto 1.25 million cells")
    axes.grid(color="#e4e7eb")
    axes.legend()
    figure.savefig(HERE.parent / "docs" / "images" / "scaling.png")


if __name__ == "__main__":
    main()
