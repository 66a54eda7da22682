"""The width of words, and how long names are broken into lines. Lengths are in points."""

import unicodedata
from functools import cache

from hxnet.report.text import printable

FONT = "DejaVu Sans"
SIZE = 8.0
LEADING = 11.0
MOST_LINES = 4
CUT = "…"

_SLACK = 1.05
"""Hinting, and a browser's stand-in for the font, may set a word wider than its outlines."""
_FOREIGN = 1.2
"""In ems, the most that another font is taken to need for a letter that ours lacks."""


def width(text: str, bold: bool = False) -> float:
    return _SLACK * SIZE * sum(_advance(letter, bold) for letter in text)


@cache
def _advance(letter: str, bold: bool) -> float:
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(
        findfont(FontProperties(family=[FONT], style="normal", weight="bold" if bold else "normal"))
    )
    if not font.get_char_index(ord(letter)):
        return _FOREIGN
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100


def wrapped(name: str, room: float) -> list[str]:
    """A name in bold lines no wider than `room`. One that is too long keeps its two ends, around a `CUT`."""
    text = unicodedata.normalize("NFC", printable(name))
    lines: list[str] = []
    while len(lines) < MOST_LINES - 1 and (count := _fitting(text, room)) < len(text):
        breaks = [i + 1 for i, letter in enumerate(text[: count + 1]) if letter in " -_/" and i >= count // 3]
        count = max((i for i in breaks if i <= count or text[count] == " "), default=count)
        lines.append(text[:count].rstrip())
        text = text[count:]
    if _fitting(text, room) < len(text):
        text = CUT + text[-_fitting(text[::-1], room - width(CUT, bold=True)) :]
    return [*lines, text] if text else lines


def _fitting(text: str, room: float) -> int:
    """How many of the first letters fit."""
    for count, letter in enumerate(text):
        room -= width(letter, bold=True)
        if room < 0:
            return count
    return len(text)
