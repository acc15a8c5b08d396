"""Which columns a run asks of each of its tables."""

from __future__ import annotations

from ...core import InputError
from ...core.messages import tr
from ...core.reading.headers import Wanted
from ...core.reading.names import matching
from ..framework.run import Run


def key_fields(run: Run) -> tuple[str, str]:
    """The key of the samples and that of PLACES. Either stands for both."""
    own, other = run.text("ID_FIELD"), run.text("PLACES_ID_FIELD")
    own = own or other or _only_shared_field(run)
    if not own:
        raise InputError(
            tr("Say which field names each row's place, in ID_FIELD and PLACES_ID_FIELD.")
        )
    return own, other or own


def _only_shared_field(run: Run) -> str:
    """Return the one field that the samples and PLACES both have, or nothing if there are none or several."""
    samples, places = (run.lookups.vectors.get(name) for name in ("INPUT", "PLACES"))
    if samples is None or places is None:
        return ""
    shared = [
        name
        for name in samples.fields.names()
        if matching(places.fields.names(), name) and name != "fid"
    ]
    return shared[0] if len(shared) == 1 else ""


def holder_of_places(run: Run) -> str:
    """The input that X_FIELD, Y_FIELD and INPUT_CRS speak of."""
    return "PLACES" if run.given("PLACES") else "INPUT"


def wanted_of(run: Run, name: str) -> Wanted:
    x, y = (
        run.text(axis).strip() if name == holder_of_places(run) else ""
        for axis in ("X_FIELD", "Y_FIELD")
    )
    if bool(x) != bool(y) or (x and x == y):
        raise InputError(tr("Give two different columns as X_FIELD and Y_FIELD, or neither."))
    field = run.text("FIELD_NAME") or run.text("FIELD")
    key, own_key = key_fields(run) if run.given("PLACES") else ("", "")
    fields = {
        "INPUT": [field] if field else run.fields("FIELD_NAMES") or run.fields("FIELDS"),
        "VALIDATION": [run.text("VALIDATION_FIELD") or field],
        "SECONDARY": run.fields("SECONDARY_FIELDS"),
        "PLACES": [own_key],
    }
    return Wanted(
        x,
        y,
        name == "MASK",
        tuple(fields.get(name, ())),
        key if name == "INPUT" else "",
        run.flag("AS_GIVEN"),
    )
