"""Makes users' text, such as the name of a field, safe to put into HTML, SVG and other XML."""

from __future__ import annotations

import html
import re

# XML 1.0 cannot hold these characters, not even escaped.
_UNFIT_FOR_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_REPLACEMENT_CHARACTER = "\ufffd"


def escape(text: str) -> str:
    """Escape the markup in `text`, and replace the characters that XML cannot hold."""
    return html.escape(_UNFIT_FOR_XML.sub(_REPLACEMENT_CHARACTER, text))


def printable(text: str) -> str:
    """Put `text` on one line, and replace the characters that XML cannot hold."""
    return _UNFIT_FOR_XML.sub(_REPLACEMENT_CHARACTER, re.sub("[\t\n\r]", " ", text))
