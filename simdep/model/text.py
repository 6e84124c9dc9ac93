"""Users' text on its way to a screen, a page or a table."""

import re

# Control codes but the tab and the line ends; overrides of direction; and what XML forbids.
_CONTROLS = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def without_controls(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def one_line(text: str) -> str:
    return re.sub(r"[\t\n\r\u2028\u2029]", " ", without_controls(text))
