"""A workbook that starts with its collars, and is given as the samples without PLACES."""

import pytest

from in_qgis import TEMPORARY, refusal, workbook
from small_deposit import ASSAYS, COLLARS, log_of

USUAL = {"INPUT_CRS": "EPSG:32723", "PIXEL_SIZE": 50, "OUTPUT": TEMPORARY}


@pytest.mark.parametrize("key", ["Hole ID", "LOCID"])
@pytest.mark.parametrize("field", ["Z", "Length"])
def test_its_collars_are_refused_with_a_cure_that_works(tmp_path, key, field):
    collars = [(key, "X", "Y", "Z", "Length"), *((*row, row[3] - 250) for row in COLLARS)]
    assays = [(key, "From", "To", "cu"), *ASSAYS]
    book = workbook(tmp_path / "holes.xlsx", collar=collars, assay=assays)
    given = {"INPUT": book, "FIELD": field, **USUAL}
    message = refusal("volume", **given)
    assert '"assay" (cu)' in message and "FIELD_NAME" in message and "(PLACES) too" in message
    assert "from From, To, and run from 0 to 40 m" in log_of(given, FIELD_NAME="cu", PLACES=book)
