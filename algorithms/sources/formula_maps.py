"""Which band of which raster each map of a formula is."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ...core import InputError
from ...core.messages import listing, tr
from ...core.planning.formula import LETTERS, Formula, MapReference
from ...core.reading.names import matching
from .rasters import RasterReader


@dataclass(frozen=True)
class FormulaMaps:
    """The `readers` of the bands that a formula needs, and the index of each reference's reader among them.

    The first raster of the list leads, for it sets the grid. `unused` names the rasters that the formula leaves out.
    """

    readers: list[RasterReader]
    reader_of: dict[MapReference, int]
    unused: list[str]

    @classmethod
    def of(cls, formula: Formula, rasters: Sequence[RasterReader]) -> FormulaMaps:
        wanted = {
            reference: _raster_and_band(reference, rasters) for reference in formula.references
        }
        used = {place for place, _ in wanted.values()}
        unused = [place for place in range(len(rasters)) if place not in used]
        bands = sorted(
            {*wanted.values(), *((place, rasters[place].chosen_band or 1) for place in unused)}
        )
        return cls(
            [rasters[place].of_band(band) for place, band in bands],
            {reference: bands.index(band) for reference, band in wanted.items()},
            [rasters[place].title for place in unused],
        )


def _raster_and_band(reference: MapReference, rasters: Sequence[RasterReader]) -> tuple[int, int]:
    """Return the place of the raster in the list, from 0, and the number of its band, from 1."""
    # QGIS's raster calculator has the band inside the quotes.
    inside = re.fullmatch(r"(.+)@([0-9]{1,5})", reference.name)
    if inside and reference.band is None and not _called(reference.name, rasters):
        reference = MapReference(inside[1], False, int(inside[2]))
    place = (
        _place_by_letter(reference.name, rasters)
        if reference.is_letter
        else _place_by_name(reference, rasters)
    )
    raster = rasters[place]
    band = raster.chosen_band if reference.band is None else reference.band
    if band is None or not 1 <= band <= raster.bands:
        raise InputError(
            tr(
                "{name} has {count} [band|bands]: {bands}. Say in FORMULA which one is meant, as in: {example}",
                name=raster.name,
                count=raster.bands,
                bands=raster.listed_bands(),
                example=replace(reference, band=min(2, raster.bands)),
            )
        )
    return place, band


def _place_by_letter(letter: str, rasters: Sequence[RasterReader]) -> int:
    place = LETTERS.index(letter)
    # B is also boron, and V the base saturation.
    namesakes = [other for other in _called(letter, rasters) if other != place]
    if namesakes and place < len(rasters):
        raise InputError(
            tr(
                "{letter} in FORMULA could be {by_place}, by its place in the list, or {by_name}. Write the name of "
                "the map in double quotes.",
                letter=letter,
                by_place=rasters[place].title,
                by_name=rasters[namesakes[0]].title,
            )
        )
    if place >= len(rasters):
        raise _unknown(letter, rasters)
    return place


def _place_by_name(reference: MapReference, rasters: Sequence[RasterReader]) -> int:
    places = _called(reference.name, rasters)
    if not places:
        raise _unknown(str(reference), rasters)
    is_one_band = reference.band is not None and len({rasters[place].file for place in places}) == 1
    if len(places) > 1 and not is_one_band:
        raise InputError(
            tr(
                "{name} in FORMULA fits several maps: {names}. Write the whole name, or rename one of the layers.",
                name=reference,
                names=_quoted_names([rasters[place] for place in places]),
            )
        )
    return places[0]


# From the most to the least particular. A layer that IndiKrig made is called like "CEC: estimate".
_NAMES: tuple[Callable[[RasterReader], str], ...] = (
    lambda raster: raster.name,
    lambda raster: raster.file.name,
    lambda raster: raster.file.stem,
    lambda raster: raster.name.rpartition(": ")[0],
    lambda raster: raster.metadata.get("INDIKRIG_FIELD", ""),
)


def _called(name: str, rasters: Sequence[RasterReader]) -> list[int]:
    """Return the places of the rasters that `name` fits best: to the letter, or else but for case and accents."""
    kinds_of_names = [[name_of(raster) for raster in rasters] for name_of in _NAMES]
    exact = [
        [place for place, other in enumerate(names) if other and other == name]
        for names in kinds_of_names
    ]
    loose = [matching(names, name) for names in kinds_of_names]
    return next(filter(None, [*exact, *loose]), [])


def _quoted_names(rasters: Sequence[RasterReader]) -> str:
    return listing((MapReference(raster.title, False) for raster in rasters), len(LETTERS))


def _unknown(written: str, rasters: Sequence[RasterReader]) -> InputError:
    return InputError(
        tr(
            "FORMULA uses {unknown}, which is none of the maps. Write their names in double quotes: {names}",
            unknown=written,
            names=_quoted_names(rasters),
        )
    )
