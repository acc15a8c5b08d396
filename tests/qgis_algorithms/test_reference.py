"""Results equal those of gstat and GSLIB, cell by cell."""

import json

import numpy as np
import pytest

from fields import DATA, table
from in_qgis import TEMPORARY, band, column, run, shipped

CASES = json.loads((DATA / "reference" / "cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_equals_the_outside_result(case):
    rows = table(f"reference/{case['name']}.csv")
    table_output = {"crossvalidate": "OUTPUT", "fitvariogram": "OUTPUT_TABLE"}.get(
        case["algorithm"]
    )
    outputs = [table_output] if table_output else [name.partition(":")[0] for name in rows[0]]
    layers = {name: shipped(file) for name, file in case.get("layers", {"INPUT": "meuse"}).items()}
    results = run(
        case["algorithm"], **layers, **case["parameters"], **dict.fromkeys(outputs, TEMPORARY)
    )
    for name in rows[0]:
        output, _, number = name.partition(":")
        if table_output:
            got = [results[name]] if name.isupper() else column(results[table_output], name)
        else:
            got = band(results[output], int(number or 1)).ravel()
        wanted = np.array([float(row[name]) for row in rows])
        np.testing.assert_allclose(
            got, wanted, rtol=0, atol=case["tolerance"] * np.nanmax(np.abs(wanted)), err_msg=name
        )
