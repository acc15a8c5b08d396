"""Sixteen holes as tables of collars and assays, which a test may spoil before it maps them."""

from in_qgis import TEMPORARY, Log, run, saved

COLLARS = [
    (f"H{number:02}", 5e5 + 50 * (number % 4), 7.5e6 + 50 * (number // 4), 300.0 + number)
    for number in range(16)
]
ASSAYS = [
    (collar[0], top, top + 10, 1 + top / 10 + number / 100)
    for number, collar in enumerate(COLLARS)
    for top in (0.0, 10.0, 20.0, 30.0)
]


def tables(
    folder, assays=ASSAYS, collars=COLLARS, of_assays="BHID;FROM;TO;cu", of_collars="BHID;X;Y;Z"
):
    """Save the two tables under those headers, and return the parameters that map them."""
    return {
        "INPUT": saved(folder / "assays.csv", [of_assays], assays),
        "PLACES": saved(folder / "collars.csv", [of_collars], collars),
        "FIELD": "cu",
        "INPUT_CRS": "EPSG:32723",
        "PIXEL_SIZE": 50,
        "OUTPUT": TEMPORARY,
    }


def log_of(parameters, **further):
    """Run Map in depth, and return its remarks and its warnings as one text."""
    run("volume", log := Log(), **{**parameters, **further})
    return log.infos + log.warnings
