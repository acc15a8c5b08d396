"""Variogram models in the reader's language."""

from __future__ import annotations

import math

from ..messages import figure, tr
from ..variogram.model import Structure, Variogram
from ..variogram.shapes import UNBOUNDED
from .page import Subject


def shape_name(shape: str) -> str:
    return {
        "spherical": tr("spherical"),
        "exponential": tr("exponential"),
        "gaussian": tr("Gaussian"),
        "hole": tr("hole effect"),
        "matern": "Matérn",
        "linear": tr("linear"),
        "power": tr("power"),
    }[shape]


def shapes_of(*models: Variogram) -> str:
    names = dict.fromkeys(shape_name(term.shape) for model in models for term in model.structures)
    return " + ".join(names) or tr("pure nugget")


def in_words(model: Variogram, subject: Subject) -> str:
    """
    >>> in_words(Variogram(0.25, (Structure("spherical", 2, 300),)), Subject("", "m"))
    'nugget 0.25; spherical, partial sill 2, range 300 m'
    """
    terms = [_term(term, subject) for term in model.structures]
    return "; ".join([tr("nugget {nugget}", nugget=figure(model.nugget, 3)), *terms])


def _term(term: Structure, subject: Subject) -> str:
    words, size = [shape_name(term.shape)], figure(term.sill, 3)
    if term.parameter:
        words[0] += f" ({figure(term.parameter, 3)})"
    if term.shape in UNBOUNDED:
        words.append(tr("slope {slope}", slope=size))
    else:
        words.append(
            tr("partial sill {sill}, range {range}", sill=size, range=_length(term.range, subject))
        )
    if term.vertical is not None and term.shape not in UNBOUNDED:
        words.append(tr("vertical range {range}", range=_length(term.vertical, subject)))
    if term.plunge or term.roll:
        turns = {"azimuth": term.azimuth, "plunge": term.plunge, "roll": term.roll}
        words.append(tr("minor range {range}", range=_length(term.minor or term.range, subject)))
        words.append(
            tr("azimuth {azimuth:.0f}°, plunge {plunge:.0f}° and roll {roll:.0f}°", **turns)
        )
    elif term.anisotropy.ratio != 1:
        words.append(
            tr(
                "longest towards azimuth {azimuth:.0f}° and {ratio:.2f} of that across",
                azimuth=term.anisotropy.azimuth,
                ratio=term.anisotropy.ratio,
            )
        )
    return ", ".join(words)


def _length(distance: float, subject: Subject) -> str:
    return subject.distance(distance) if distance < math.inf else "∞"
