"""The table in which the variogram window scores the user's model beside the automatic fit.

RSS and R² say how well a curve passes through the experimental points. The other scores come from
leave-one-out cross-validation, and say how well the model predicts.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ..core.messages import figure, shown, tr
from ..core.reports.verdicts import IDEAL, score_names
from ..core.validation.trials import JACKKNIFE

# The score in each column.
KEYS = ("RMSE", "RSS", "R2", *JACKKNIFE)
USER_ROW = 0
AUTOMATIC_ROW = 1
_IDEAL_ROW = 2
# These carry the variable's unit, and so may be of any magnitude.
_SCORES_WITH_UNITS = ("RSS", "INTERCEPT", "RMSE")


class ScoreTable(QTableWidget):
    """Shows three rows of scores: the user's model, the automatic fit and the ideal values."""

    def __init__(self) -> None:
        super().__init__(3, len(KEYS))
        for column, key in enumerate(KEYS):
            self.setHorizontalHeaderItem(column, _heading(key))
        self.setVerticalHeaderLabels([tr("Your model"), tr("Automatic fit"), tr("Ideal")])
        self.setWordWrap(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)

        # In a narrow window the table scrolls, so that no number is cut short.
        columns = self.horizontalHeader()
        columns.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        columns.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("-0.0000 "))
        columns.setStretchLastSection(True)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        row_height = self.fontMetrics().height() + 9
        self.setFixedHeight(4 * row_height + self.horizontalScrollBar().sizeHint().height())
        self.show_scores(_IDEAL_ROW, {"RSS": 0.0, "R2": 1.0, "RMSE": 0.0, **IDEAL})

    def show_scores(self, row: int, scores: Mapping[str, float] | None) -> None:
        """Fill a row. A score that `scores` lacks is still to come, and None means no model."""
        for column, key in enumerate(KEYS):
            if scores is None:
                text = "–"
            elif key not in scores:
                text = "…"
            else:
                text = _format_score(key, scores[key])
            item = QTableWidgetItem(text)
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            self.setItem(row, column, item)


def _heading(key: str) -> QTableWidgetItem:
    """Make the heading of a column: a short name, with the whole one as its tooltip."""
    short_names = {
        "RMSE": "RMSE",
        "RSS": tr("RSS"),
        "R2": "R²",
        "R": "r",
        "MEAN_Z": tr("Mean z"),
        "VARIANCE_Z": tr("Variance z"),
    }
    heading = QTableWidgetItem(short_names.get(key) or score_names()[key])
    if key == "RSS":
        heading.setToolTip(tr("Residual sum of squares of the points shown"))
    elif key == "R2":
        heading.setToolTip(tr("R² of the points shown"))
    else:
        heading.setToolTip(tr("Leaving one sample out: {score}", score=score_names()[key]))
    return heading


def _format_score(key: str, value: float) -> str:
    """Write a score in at most about eight characters."""
    if not math.isfinite(value):
        return "–"
    if key not in _SCORES_WITH_UNITS:
        return figure(round(value, 4))
    if value == 0 or 1e-3 <= abs(value) < 1e7:
        return figure(value)
    return shown(value, ".2e")
