"""Users' text as it may stand in HTML, SVG and other XML."""

from __future__ import annotations

import html
import re

_UNFIT_FOR_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escape(text: str) -> str:
    """Return `text` with its markup escaped, and without the control characters that XML cannot hold."""
    return html.escape(_UNFIT_FOR_XML.sub("\ufffd", text))


def printable(text: str) -> str:
    """Return `text` on one line, and without the control characters that XML cannot hold."""
    return _UNFIT_FOR_XML.sub("\ufffd", re.sub("[\t\n\r]", " ", text))
