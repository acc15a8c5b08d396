"""Running a predictor over many tiles, on threads or on any other executor."""

from __future__ import annotations

import math
import os
import threading
import uuid
from collections import OrderedDict, deque
from collections.abc import Collection, Iterable, Iterator
from concurrent import futures
from typing import TypeVar

import numpy as np

from .. import tuning
from ..arrays import Array, batches
from ..data.sites import Prediction, Predictor, Sites
from ..geometry.grid import Grid, Window
from ..monitor import LOGGING, Monitor
from ..threads import thread_count, thread_pool
from .outcome import Outcome

Key = TypeVar("Key")

_KEPT_PREDICTORS = 2
# Sites. Larger tiles are taken only if each thread still gets two.
_WORTH_A_THREAD = 1 << 16
_predictors: OrderedDict[str, Predictor] = OrderedDict()
_predictors_lock = threading.Lock()


def predict_grid(
    predictor: Predictor,
    grid: Grid,
    outputs: Collection[str] | None = None,
    *,
    executor: futures.Executor | None = None,
    in_flight: int | None = None,
    monitor: Monitor = LOGGING,
) -> Iterator[tuple[Window, dict[str, Array]]]:
    """Yields each tile of `grid` with its results, of shape (rows, columns) or (bands, rows, columns).

    Tiles run on threads, or on `executor`, which may be a cluster's. At most `in_flight` are out at once, so memory
    does not grow with the grid; on a cluster, set it to about twice the number of workers.
    """
    spacing = math.sqrt(grid.cell_width * grid.cell_height)
    windows = grid.windows(tile_size(predictor, grid.rows * grid.columns))
    tiles = ((window, Sites(grid.centres(window), spacing=spacing)) for window in windows)
    outcome, done = Outcome(predictor), 0
    for window, prediction in run_tiles(predictor, tiles, outputs, executor, in_flight, monitor):
        outcome.add(prediction)
        done += window.rows * window.columns
        monitor.progress(done / (grid.rows * grid.columns))
        shape = window.rows, window.columns
        yield (
            window,
            {
                name: values.reshape(values.shape[:-1] + shape)
                for name, values in prediction.values.items()
            },
        )
    outcome.report(monitor)


def predict_sites(
    predictor: Predictor,
    groups: Iterable[Sites],
    outputs: Collection[str] | None,
    executor: futures.Executor | None,
    monitor: Monitor,
) -> Prediction:
    """The results at all the sites of `groups`, in order."""
    pieces, positions, done = [], [], 0
    for sites in groups:
        size = tile_size(predictor, len(sites), sites.block_points)
        # Sites that lie together share their systems.
        order = np.argsort(sites.points[:, 0], kind="stable")
        pieces += [sites[order[batch]] for batch in batches(len(sites), size)] or [sites]
        positions.append(done + order)
        done += len(sites)
    parts = []
    for number, prediction in run_tiles(
        predictor, enumerate(pieces, 1), outputs, executor, None, monitor
    ):
        parts.append(prediction)
        monitor.progress(number / len(pieces))
    return Prediction.joined(parts).reordered(np.argsort(np.concatenate(positions)))


def tile_size(predictor: Predictor, sites: int, block_points: int = 1) -> int:
    """How many of `sites` that cover the survey to take at once. Where samples outnumber them, the samples set the
    time."""
    most = (
        predictor.sites_per_tile() if block_points == 1 else predictor.sites_per_tile(block_points)
    )
    most = min(most, max(_WORTH_A_THREAD, sites // (2 * thread_count())))
    return min(
        most,
        max(64, sites * tuning.SAMPLES_PER_TILE // max(1, len(getattr(predictor, "samples", ())))),
    )


def run_tiles(
    predictor: Predictor,
    tiles: Iterable[tuple[Key, Sites]],
    outputs: Collection[str] | None,
    executor: futures.Executor | None,
    in_flight: int | None,
    monitor: Monitor,
) -> Iterator[tuple[Key, Prediction]]:
    """Yields each tile's key and prediction, in order. `tiles` is read lazily, on the caller's thread."""
    pool = executor or thread_pool()
    # Workers in other processes get the predictor only when they turn out not to have it.
    token = None if isinstance(pool, futures.ThreadPoolExecutor) else uuid.uuid4().hex
    pending: deque[tuple[Key, Sites, futures.Future[Prediction | None]]] = deque()

    def submit(sites: Sites, with_predictor: bool) -> futures.Future[Prediction | None]:
        return pool.submit(
            _predict_tile, token, predictor if with_predictor else None, sites, outputs
        )

    def collect() -> tuple[Key, Prediction]:
        key, sites, future = pending.popleft()
        while True:
            while not futures.wait([future], timeout=0.2).done:
                monitor.check()
            prediction = future.result()
            if prediction is not None:
                return key, prediction
            future = submit(sites, True)

    most = in_flight or 2 * (os.cpu_count() or 1) + 2
    try:
        for number, (key, sites) in enumerate(tiles):
            pending.append((key, sites, submit(sites, token is None or number < most)))
            if len(pending) >= most:
                yield collect()
        while pending:
            yield collect()
    finally:
        for *_, future in pending:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)


def _predict_tile(
    token: str | None, predictor: Predictor | None, sites: Sites, outputs: Collection[str] | None
) -> Prediction | None:
    if token is not None:
        with _predictors_lock:
            predictor = _predictors.get(token, predictor)
            if predictor is not None:
                _predictors[token] = predictor
                while len(_predictors) > _KEPT_PREDICTORS:
                    _predictors.popitem(last=False)
    return None if predictor is None else predictor.predict(sites, outputs)
