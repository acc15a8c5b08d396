"""The scores of the user's model beside those of the automatic fit."""

from __future__ import annotations

import math
from collections.abc import Mapping

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ..core.messages import figure, shown, tr
from ..core.reports.verdicts import IDEAL, score_names
from ..core.validation.trials import JACKKNIFE

KEYS = ("RMSE", "RSS", "R2", *JACKKNIFE)
OWN, AUTOMATIC = 0, 1
_IN_UNITS = ("RSS", "INTERCEPT", "RMSE")


class ScoreTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__(3, len(KEYS))
        names = {
            "RSS": tr("Residual sum of squares of the points shown"),
            "R2": tr("R² of the points shown"),
        }
        short = {
            "RSS": tr("RSS"),
            "R2": "R²",
            "R": "r",
            "MEAN_Z": tr("Mean z"),
            "VARIANCE_Z": tr("Variance z"),
        }
        for column, key in enumerate(KEYS):
            head = QTableWidgetItem(
                "RMSE" if key == "RMSE" else short.get(key) or score_names()[key]
            )
            head.setToolTip(
                names.get(key) or tr("Leaving one sample out: {score}", score=score_names()[key])
            )
            self.setHorizontalHeaderItem(column, head)
        self.setVerticalHeaderLabels([tr("Your model"), tr("Automatic fit"), tr("Ideal")])
        self.setWordWrap(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setMinimumSectionSize(
            self.fontMetrics().horizontalAdvance("-0.0000 ")
        )
        self.horizontalHeader().setStretchLastSection(True)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        # In a narrow window the table scrolls, and no number is cut short.
        self.setFixedHeight(
            4 * (self.fontMetrics().height() + 9) + self.horizontalScrollBar().sizeHint().height()
        )
        self.show_scores(2, {"RSS": 0.0, "R2": 1.0, "RMSE": 0.0, **IDEAL})

    def show_scores(self, row: int, scores: Mapping[str, float] | None) -> None:
        """A score that is not among them is still to come. With None there will be none."""
        for column, key in enumerate(KEYS):
            value = math.nan if scores is None else scores.get(key)
            item = QTableWidgetItem(
                "…" if value is None else _short(key, value) if math.isfinite(value) else "–"
            )
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            self.setItem(row, column, item)


def _short(key: str, value: float) -> str:
    """At most about eight characters."""
    if key not in _IN_UNITS:
        value = round(value, 4)
    return (
        figure(value)
        if value == 0 or 1e-3 <= abs(value) < 1e7 or key not in _IN_UNITS
        else shown(value, ".2e")
    )
