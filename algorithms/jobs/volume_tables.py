"""The layers and tables that go with a volume: its holes, its composites and its cubic metres."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qgis.core import QgsFields, QgsGeometry, QgsLineString, QgsWkbTypes

from ...core.geometry.levels import Levels
from ...core.messages import tr
from ...core.models.contents import LayerContents
from ...core.reports.resources import Resources
from ...core.simulation.volumes import Uncertain
from ..framework.run import Run
from ..sources.depth_survey import DepthSurvey
from ..styling.vector_styles import as_holes
from ..writers.destinations import Destinations
from ..writers.layers import Column, Rows, labelled, write_layer
from .handing_on import SampleTable

# The vertices of the line of a hole that may bend.
_VERTICES = 25


def with_holes(table: SampleTable, survey: DepthSurvey) -> SampleTable:
    """Add to the `table` of samples the hole, the height and the length of each."""
    rows = np.sort(survey.samples.first_rows)
    intervals = survey.intervals[rows]
    row, x, y, *results = table.columns
    hole = Column("hole", [survey.drilling.names[hole] for hole in intervals.hole.tolist()], str)
    place = [x, y, Column("z", survey.heights[rows]), Column("length", intervals.lengths)]
    return table._replace(columns=[row, hole, *place, *results])


def write_holes(run: Run, destinations: Destinations, survey: DepthSurvey) -> None:
    """Write each hole as a line from its collar, or else its first sample, to its last."""
    drilling = survey.drilling
    spans = drilling.logs.spans()
    starts = spans.start if drilling.collars is None else np.minimum(spans.start, 0)
    along = np.linspace(starts, spans.end, _VERTICES).T
    vertices = drilling.traces.at(np.repeat(spans.hole, _VERTICES), along.ravel())
    lines = (
        QgsGeometry(QgsLineString(*xyz.T.tolist()))
        for xyz in vertices.reshape(len(spans), _VERTICES, 3)
    )
    samples_in_hole = np.bincount(survey.intervals.hole, minlength=len(spans))
    write_layer(
        run,
        destinations,
        "OUTPUT_HOLES",
        title=f"{survey.field}: {tr('holes')}",
        rows=Rows(
            QgsFields(), QgsWkbTypes.Type.LineStringZ, survey.crs, ((line, []) for line in lines)
        ),
        columns=[
            Column("hole", drilling.names, str),
            Column("length", spans.end - starts),
            Column("samples", samples_in_hole, int),
        ],
        look=as_holes("hole" if drilling.has_names else ""),
    )


def write_curve(
    run: Run, destinations: Destinations, survey: DepthSurvey, resources: Resources
) -> None:
    """Write the grade-tonnage curve. Without a density, its tonnes are empty."""
    above = resources.above
    columns = [
        Column("limit", above.limits),
        *with_interval("volume", above.volume),
        *with_interval("tonnes", above.volume.times(resources.density or np.nan)),
        *with_interval("grade", above.grade),
    ]
    title = f"{survey.field}: {tr('grade-tonnage curve')}"
    write_layer(run, destinations, "OUTPUT_CURVE", title, Rows.plain(), columns)


def write_layer_table(
    run: Run,
    destinations: Destinations,
    survey: DepthSurvey,
    contents: LayerContents,
    *,
    levels: Levels,
    labels: Sequence[str],
    density: float | None,
    resources: Resources | None,
) -> None:
    """Write a row for each layer, or for each of the classes with these `labels` in each layer."""
    layer = np.repeat(np.arange(len(levels)), len(labels) or 1)
    boundaries = np.array(levels.boundaries)
    volumes = contents.amounts.ravel() if labels else contents.volumes
    columns = [
        Column("layer", layer + 1, int),
        Column("from", boundaries[layer]),
        Column("to", boundaries[layer + 1]),
    ]
    if labels:
        columns.append(labelled("class", np.tile(np.arange(len(labels)), len(levels)), labels))
    columns.append(Column("volume", volumes))
    if density is not None:
        columns.append(Column("tonnes", density * volumes))
    if not labels:
        columns.append(Column("mean", contents.means))
    if resources is not None and resources.limits:
        first = resources.above.column(resources.limits[0])
        in_layers = Uncertain(*(part[:, first] for part in resources.above.in_layers))
        columns += with_interval("above", in_layers)
    title = f"{survey.field}: {tr('volumes')}"
    write_layer(run, destinations, "OUTPUT_TABLE", title, Rows.plain(), columns)


def with_interval(name: str, quantity: Uncertain) -> list[Column]:
    """Return the column of a `quantity`, and those of the ends of its 90% interval."""
    return [
        Column(name, quantity.mean),
        Column(f"{name}_q05", quantity.low),
        Column(f"{name}_q95", quantity.high),
    ]
