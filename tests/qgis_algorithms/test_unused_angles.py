"""What the log says of columns of angles that do not steer the holes."""

import pytest

from small_deposit import COLLARS, log_of, tables


@pytest.mark.parametrize("angles", [{"dip": "", "azimuth": "NA"}, {"azimuth": ""}])
def test_empty_columns_of_angles_are_not_mentioned(tmp_path, angles):
    collars = [(*collar, *angles.values()) for collar in COLLARS]
    header = ";".join(["BHID;X;Y;Z", *angles])
    assert "azimuth" not in log_of(tables(tmp_path, collars=collars, of_collars=header))


def test_a_filled_one_is(tmp_path):
    collars = [(*collar, -90, "") for collar in COLLARS]
    log = log_of(tables(tmp_path, collars=collars, of_collars="BHID;X;Y;Z;dip;azimuth"))
    assert "(PLACES): dip." in log
