"""IndiKrig on one job, in a process of its own. Prints seconds, peak megabytes, a figure to check, and the longest
time in which a cancel would have gone unnoticed."""

import resource
import sys
import time

import conftest
import numpy as np
from qgis.core import QgsVectorLayer

from in_qgis import Log, band, layer, raster, run
from indikrig.core import Kriging, LagSettings, Monitor, Samples, Search, cross_validate
from indikrig.core.variogram.experimental import measure

MODEL = "nugget(22000) + spherical(70000, 35)"
INDICATOR_MODELS = [f"nugget(0.05) + spherical(0.15, {25 + 3 * k})" for k in range(9)]
EXTENT = {"EXTENT": "0.5,260.5,0.5,300.5"}
AREA = {**EXTENT, "MAX_POINTS": 16}
TWO_MAPS = ("OUTPUT", "OUTPUT_VARIANCE")
FOUR_MAPS = ("OUTPUT", "OUTPUT_IQR", "OUTPUT_VARIANCE", "OUTPUT_ENTROPY")
SIMULATION = {
    "CUTOFFS": "100 250 400 550 750",
    "THRESHOLDS": "400",
    "DECLUSTER": False,
    "VARIOGRAM": ";".join(INDICATOR_MODELS[:5]),
}
VOLUME = {
    "EXTENT": "0,1000,0,1000",
    "PIXEL_SIZE": 5,
    "LEVELS": " ".join(map(str, range(0, -51, -2))),
}
HUGE_VOLUME = {**VOLUME, "PIXEL_SIZE": 4, "LEVELS": " ".join(map(str, np.linspace(0, -50, 81)))}
LENSES = "nugget(5) + exponential(60, 400, vertical=20)"
TURN = np.linspace(0, 2 * np.pi, 5000)
SHORE = (
    (110 + 35 * np.sin(5 * TURN) + 8 * np.sin(23 * TURN) + np.sin(200 * TURN)) * np.exp(1j * TURN)
    + 130
    + 150j
)
LAKE = layer(
    [(f"POLYGON(({','.join(f'{one.real:.4f} {one.imag:.4f}' for one in SHORE)}))", 0)],
    crs="",
    geometry="Polygon",
)
IN_QGIS = {
    "open water": ("kriging", {"PIXEL_SIZE": 0.2, "MASK": LAKE}, TWO_MAPS),
    "shore": ("kriging", {"PIXEL_SIZE": 0.2, "MASK": LAKE, "BARRIERS": LAKE}, TWO_MAPS),
    "typed volume": (
        "volume",
        {**VOLUME, "VARIABLE": 0, "VARIOGRAM": LENSES, "MAX_POINTS": 16},
        TWO_MAPS,
    ),
    "volume of values": ("volume", {**VOLUME, "VARIABLE": 0}, TWO_MAPS),
    "volume": ("volume", VOLUME, TWO_MAPS),
    "huge volume": ("volume", HUGE_VOLUME, TWO_MAPS),
    "kriging": ("kriging", {**AREA, "PIXEL_SIZE": 0.25, "VARIOGRAM": MODEL}, TWO_MAPS),
    "indicator": (
        "indicatorkriging",
        {**AREA, "PIXEL_SIZE": 0.25, "VARIOGRAM": ";".join(INDICATOR_MODELS)},
        FOUR_MAPS,
    ),
    "simulation": (
        "simulate",
        {**AREA, **SIMULATION, "PIXEL_SIZE": 1, "REALIZATIONS": 50},
        ("OUTPUT",),
    ),
    "gaussian": (
        "simulate",
        {**EXTENT, "APPROACH": 1, "THRESHOLDS": "400", "PIXEL_SIZE": 1},
        ("OUTPUT",),
    ),
    "cokriging": (
        "cokriging",
        {**EXTENT, "PIXEL_SIZE": 0.25, "FIELD": "U", "SECONDARY_FIELDS": ["V"]},
        TWO_MAPS,
    ),
    "default kriging": ("kriging", {**EXTENT, "PIXEL_SIZE": 0.25}, TWO_MAPS),
    "default indicator": ("indicatorkriging", {**EXTENT, "PIXEL_SIZE": 0.25}, FOUR_MAPS),
    "huge survey": ("kriging", {**EXTENT, "PIXEL_SIZE": 0.1395}, TWO_MAPS),
    "huge indicator": ("indicatorkriging", {**EXTENT, "PIXEL_SIZE": 0.1395}, FOUR_MAPS),
    "huge grid": ("kriging", {**EXTENT, "PIXEL_SIZE": 0.0279}, ("OUTPUT",)),
}


class Watch(Log):
    last, longest = None, 0.0

    def isCanceled(self):
        now = time.perf_counter()
        self.last, self.longest = now, max(self.longest, now - (self.last or now))
        return False


def in_qgis(job, file):
    algorithm, parameters, outputs = IN_QGIS[job]
    samples, watch = (
        QgsVectorLayer(f"file://{file}?type=csv&xField=x&yField=y", "samples", "delimitedtext"),
        Watch(),
    )
    files = {name: conftest.SCRATCH / f"{name}.tif" for name in outputs}
    started = time.perf_counter()
    results = run(algorithm, watch, INPUT=samples, **{"FIELD": "V", **parameters}, **files)
    seconds = time.perf_counter() - started
    figure = (
        band(results["OUTPUT"]).mean() if job == "kriging" else results.get("AREA_MEAN", 0) / 78000
    )
    if job == "typed volume":
        figure = np.mean([band(results["OUTPUT"], number + 1) for number in range(25)])
    return seconds, figure, watch.longest


def in_the_core(job, file):
    table = np.loadtxt(file, delimiter=",", skiprows=1)
    started = time.perf_counter()
    samples = Samples(table[:, :2], table[:, 2])
    if job == "variogram":
        values = samples.average(samples.values)[None]
        figure = measure(
            samples.locations, values, LagSettings(8.8, 15), Monitor(), directional=False
        ).overall.gamma[0, 0]
    else:
        figure = cross_validate(
            Kriging(samples, MODEL, search=Search(16 if job == "local" else 0))
        ).scores["MSE"]
    return time.perf_counter() - started, figure, 0.0


def many_fields(job, file):
    count, started, watch = int(job.split()[0]), time.perf_counter(), Watch()
    fields = [f"V{number}" for number in range(count)]
    if job.endswith("single runs"):
        for field in fields:
            run(
                "kriging",
                watch,
                INPUT=file,
                FIELD=field,
                **{name: conftest.SCRATCH / f"{name}.tif" for name in TWO_MAPS},
            )
    else:
        outputs = {
            "OUTPUT_TABLE": conftest.SCRATCH / "table.csv",
            "OUTPUT_REPORT": conftest.SCRATCH / "report.html",
        }
        outputs = outputs if job.endswith("reported") else {}
        run(
            "mapfields",
            watch,
            INPUT=file,
            FIELDS=fields,
            OUTPUT=conftest.SCRATCH / "maps",
            **outputs,
        )
    return time.perf_counter() - started, 0.0, watch.longest


def zones(job, _):
    x, y = np.ogrid[:2000, :2000]
    rasters = [
        raster(
            conftest.SCRATCH / f"{k}.tif",
            np.sin(x / (90 + 40 * k) + k) * np.cos(y / (300 - 35 * k)),
            5e5,
            8e6,
            1,
        )
        for k in range(5)
    ]
    outputs = {
        "OUTPUT": conftest.SCRATCH / "zones.gpkg",
        "OUTPUT_REPORT": conftest.SCRATCH / "report.html",
    }
    started, watch = time.perf_counter(), Watch()
    if job == "prescription":
        outputs.update(
            OUTPUT_RASTER=conftest.SCRATCH / "rates.tif", OUTPUT_ISOXML=conftest.SCRATCH / "stick"
        )
        run(
            job,
            watch,
            INPUT=rasters[:2],
            FORMULA="(8 + 2 * A) * (15 - 20 * B) / 80",
            UNIT=1,
            MIN_AREA=0.2,
            **outputs,
        )
        return time.perf_counter() - started, 0.0, watch.longest
    run(
        "zones",
        watch,
        INPUT=rasters,
        MIN_AREA=0.5,
        OUTPUT_RASTER=conftest.SCRATCH / "zones.tif",
        **outputs,
    )
    return time.perf_counter() - started, 0.0, watch.longest


name = sys.argv[1]
timed = (
    in_qgis
    if name in IN_QGIS
    else zones
    if name in ("zones", "prescription")
    else many_fields
    if name[0].isdigit()
    else in_the_core
)
seconds, figure, pause = timed(*sys.argv[1:])
print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, figure, pause)
