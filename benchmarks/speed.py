"""Times IndiKrig beside PyKrige and gstat, and checks that their results agree. $ONLY picks rows by title."""

import math
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from surfaces import rough, saved, smooth
from timing import timed

HERE = Path(__file__).resolve().parent
SCRATCH = tempfile.TemporaryDirectory()
# Title, job, samples, peer, the peer's runs that do the same work, and how closely the results must agree.
ROWS = [
    ("Default kriging, 470 samples", "default kriging", 470, "PyKrige", 1, None),
    ("Default indicator kriging, 470 samples", "default indicator", 470, "PyKrige", 9, None),
    ("Default kriging, 10,000 samples", "default kriging", 10_000, None, 0, None),
    ("Default indicator kriging, 10,000 samples", "default indicator", 10_000, None, 0, None),
    ("Default kriging, 30,000 rough samples", "default kriging", "30000 rough", None, 0, None),
    (
        "Default indicator kriging, 30,000 rough samples",
        "default indicator",
        "30000 rough",
        None,
        0,
        None,
    ),
    ("Default kriging, 100,000 samples", "default kriging", 100_000, None, 0, None),
    ("Default cokriging of 200 samples with those", "cokriging", 100_000, None, 0, None),
    ("Default kriging, 200,000 samples", "default kriging", 200_000, None, 0, None),
    ("Default indicator kriging, 200,000 samples", "default indicator", 200_000, None, 0, None),
    (
        "Default kriging, 1 million samples, 4 million cells",
        "huge survey",
        1_000_000,
        None,
        0,
        None,
    ),
    ("Default indicator kriging of the same", "huge indicator", 1_000_000, None, 0, None),
    ("Default kriging, 470 samples, 100 million cells", "huge grid", 470, None, 0, None),
    ("Typed kriging, 470 samples", "kriging", 470, "PyKrige", 1, 1e-4),
    ("The same", "kriging", 470, "gstat", 1, 1e-4),
    ("Typed indicator kriging, 470 samples", "indicator", 470, "PyKrige", 9, None),
    ("Typed kriging, 50,000 samples", "kriging", 50_000, "gstat", 1, 1e-6),
    ("Typed indicator kriging, 50,000 samples", "indicator", 50_000, None, 0, None),
    ("Experimental variogram, 50,000 samples", "variogram", 50_000, "gstat", 1, 1e-6),
    ("Leave-one-out, 16 neighbours", "local", 470, "gstat", 1, 5e-3),
    ("Leave-one-out, all neighbours", "global", 470, "gstat", 1, 1e-8),
    ("Typed indicator simulation, 50 realisations", "simulation", 470, "gstat", 1, 0.05),
    ("Default Gaussian simulation, 50 realisations", "gaussian", 470, "gstat", 1, None),
    ("Typed volume, 2,000 samples", "typed volume", (100, 20), "gstat", 1, 1e-2),
    ("Default volume of values, 2,000 samples", "volume of values", (100, 20), "PyKrige", 1, None),
    ("Default volume, 2,000 samples", "volume", (100, 20), "gstat", 1, None),
    ("Default volume, 10,000 samples, 5 million cells", "huge volume", (40, 250), None, 0, None),
    ("Default volume, 100,000 samples, 5 million cells", "huge volume", (400, 250), None, 0, None),
    ("A lake of a million cells, 2,000 samples", "open water", "lake", None, 0, None),
    ("The same with its shore of 5,000 vertices", "shore", "lake", None, 0, None),
    ("26 fields of 3,000 samples, in single runs", "26 single runs", 3000, None, 0, None),
    ("26 fields in one run", "26 fields", 3000, None, 0, None),
    ("26 fields in one run, with table and report", "26 fields reported", 3000, None, 0, None),
    ("52 fields in one run, with table and report", "52 fields reported", 3000, None, 0, None),
    ("A prescription from two rasters of 4 million cells", "prescription", 470, None, 0, None),
    ("Zones of five rasters of 4 million cells", "zones", 470, None, 0, None),
]


def holes(count, each):
    """Through 50 m of a square kilometre, in lenses that are twenty times as wide as thick."""
    random, file = np.random.default_rng(1), Path(SCRATCH.name) / f"{count}-holes.csv"
    plan = np.repeat(random.uniform(0, 1000, (count, 2)), each, axis=0)
    xyz = np.column_stack([plan, np.tile(-50 * (np.arange(each) + 0.5) / each, count)])
    waves = random.normal(size=(3, 60)) / np.abs(random.normal(size=60)) / [[150], [150], [7.5]]
    field = np.cos(xyz @ waves + random.uniform(0, 2 * np.pi, 60)).sum(axis=1) / np.sqrt(30)
    values = np.exp(3 + xyz[:, 2] / 60 + 0.5 * field + random.normal(0, 0.15, len(xyz)))
    np.savetxt(
        file, np.column_stack([xyz, values]), "%.5f", ",", header="x,y,elevation,V", comments=""
    )
    return file


def lake():
    """Within the shore that jobs.py draws."""
    random, file = np.random.default_rng(1), Path(SCRATCH.name) / "lake.csv"
    places = random.uniform(-150, 150, (6000, 2)) @ [1, 1j]
    turn = np.angle(places)
    places = (
        places[np.abs(places) < 108 + 35 * np.sin(5 * turn) + 8 * np.sin(23 * turn)][:2000]
        + 130
        + 150j
    )
    z = 300 + 200 * np.sin(places.real / 19) * np.cos(places.imag / 17) + random.normal(0, 40, 2000)
    np.savetxt(
        file,
        np.column_stack([places.real, places.imag, z]),
        "%.6f",
        ",",
        header="x,y,V",
        comments="",
    )
    return file


@cache
def survey(count):
    if count == "lake":
        return lake()
    if isinstance(count, tuple):
        return holes(*count)
    if count == 470:
        return HERE.parent / "tests" / "data" / "walker_train.csv"
    if isinstance(count, str):
        return saved(Path(SCRATCH.name) / f"{count}.csv", int(count.split()[0]), rough)
    random, file = (
        np.random.default_rng(2),
        saved(Path(SCRATCH.name) / f"{count}.csv", count, smooth),
    )
    x, y = np.loadtxt(file, delimiter=",", skiprows=1, usecols=(0, 1)).T
    if count == 3000:
        fields = [
            np.sin(x / (9 + k % 26) + k) * np.cos(y / (7 + k % 26)) + random.normal(5, 0.4, count)
            for k in range(52)
        ]
        header = ",".join(["x", "y", *(f"V{k}" for k in range(52))])
        np.savetxt(
            file,
            np.column_stack([x + 5e5, y + 8e6, *fields]),
            "%.4f",
            ",",
            header=header,
            comments="",
        )
    if count == 100_000:
        costly = (
            30
            + 10 * np.sin(x / 9) * np.cos(y / 7)
            + 4 * np.cos(x / 40 + y / 30)
            + random.normal(0, 1, count)
        )
        cells = ["U", *(f"{value:.3f}" for value in costly[:200]), *[""] * count]
        file.write_text(
            "".join(f"{line},{cell}\n" for line, cell in zip(file.read_text().split(), cells))
        )
    return file


def peer_result(peer, job, count):
    if peer == "gstat":
        return timed(
            "Rscript", HERE / "peer_gstat.R", "volume" if "volume" in job else job, survey(count)
        )
    # PyKrige builds a matrix of all samples, 20 GB for 50,000, so its run on 470 is the unit throughout.
    return timed(
        HERE.parent / ".venv" / "peers" / "bin" / "python", HERE / "peer_pykrige.py", survey(count)
    )


print(
    "| Job | Seconds | Peak MB | Longest pause | Peer | Peer's seconds | Peer's MB | Times faster "
    "|\n|---|--:|--:|--:|---|--:|--:|--:|"
)
for title, job, count, peer, runs, tolerance in (
    row for row in ROWS if os.environ.get("ONLY", "") in row[0]
):
    seconds, peak, figure, pause = timed(sys.executable, HERE / "jobs.py", job, survey(count))
    cells = [
        title,
        f"{seconds:.3g}",
        f"{peak:.0f}",
        f"{pause:.1f} s" if pause else "",
        "",
        "",
        "",
        "",
    ]
    if peer:
        their_seconds, their_peak, their_figure = peer_result(peer, job, count)
        if tolerance and not math.isclose(figure, their_figure, rel_tol=tolerance):
            sys.exit(f"{title}: IndiKrig gives {figure} and {peer} gives {their_figure}")
        name = peer if runs == 1 else f"{runs} × {peer}"
        cells[4:] = (
            name,
            f"{runs * their_seconds:.3g}",
            f"{their_peak:.0f}",
            f"{runs * their_seconds / seconds:.1f}",
        )
    print(f"| {' | '.join(cells)} |", flush=True)
