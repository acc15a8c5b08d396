"""Drill holes in one workbook, of which the dialog lists the fields of a single sheet."""

import pytest
from qgis.core import QgsVectorLayer

from in_qgis import TEMPORARY, Log, refusal, run, run_dialog, workbook

HOLES = [
    (f"H{number}", 5e5 + 50 * (number % 4), 7.5e6 + 50 * (number // 4)) for number in range(16)
]
COLLARS = [
    ("BHID", "X", "Y", "Z", "Length"),
    *((*hole, hole[1] / 10 - 49_700, 40.0) for hole in HOLES),
]
ASSAYS = [
    ("BHID", "FROM", "TO", "cu"),
    *(
        (hole[0], top, top + 10, 1 + top / 10 + number / 100)
        for number, hole in enumerate(HOLES)
        for top in (0.0, 10.0, 20.0, 30.0)
    ),
]
USUAL = {"INPUT_CRS": "EPSG:32723", "PIXEL_SIZE": 50}


@pytest.fixture
def book(tmp_path):
    return workbook(tmp_path / "holes.xlsx", collar=COLLARS, assay=ASSAYS)


def sheet(book, name):
    return QgsVectorLayer(f"{book}|layername={name}", name)


@pytest.mark.parametrize("field", ["BHID", "Z", "Length"])
@pytest.mark.parametrize("loaded", [False, True])
def test_a_field_of_the_collars_is_refused_with_those_of_the_intervals(book, field, loaded):
    given = sheet(book, "collar") if loaded else book
    message = refusal("volume", INPUT=given, PLACES=given, FIELD=field, OUTPUT=TEMPORARY, **USUAL)
    assert '"assay" (cu)' in message and "FIELD_NAME" in message


@pytest.mark.parametrize(
    "cure",
    [
        {"INPUT": "holes", "FIELD": "BHID", "FIELD_NAME": "cu"},
        {"INPUT": "collar", "FIELD": "BHID", "FIELD_NAME": "cu"},
        {"INPUT": "assay", "FIELD": "cu"},
    ],
)
def test_each_cure_works_in_the_dialog(project, book, cure):
    project.addMapLayers(
        [QgsVectorLayer(book, "holes"), sheet(book, "collar"), sheet(book, "assay")]
    )
    _, log = run_dialog("volume", **cure, PLACES="collar", **USUAL)
    assert "from FROM, TO, and run from 0 to 40 m, in 16 holes" in log.infos


def test_samples_at_single_depths_are_not_taken_for_collars(tmp_path):
    rows = [(*hole, depth, depth + hole[1] % 7) for hole in HOLES for depth in (1.0, 2.0, 3.0)]
    header = ("BHID", "X", "Y", "depth", "pb")
    book = workbook(tmp_path / "points.xlsx", points=[header, *rows], assay=ASSAYS)
    run("volume", log := Log(), INPUT=book, PLACES=book, FIELD="pb", OUTPUT=TEMPORARY, **USUAL)
    assert "Depths were read from depth" in log.infos


def test_a_chosen_sheet_of_results_is_not_swapped_for_another(tmp_path):
    gold = [("BHID", "FROM", "TO", "au"), *ASSAYS[1:]]
    book = workbook(tmp_path / "years.xlsx", collar=COLLARS, early=ASSAYS, late=gold)
    message = refusal(
        "volume", INPUT=sheet(book, "early"), PLACES=book, FIELD="au", OUTPUT=TEMPORARY, **USUAL
    )
    assert 'au is not on the sheet "early", but on: late' in message
