"""What a single cell looks like."""

import re

_DATE = r"""(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])
    | \d{4}[-/.]\ ?\d\d?[-/.]\ ?\d\d?\.?
    | \d\d?[-/.]\ ?\d\d?[-/.]\ ?(?:\d{4}|\d\d(?!\d))\.?
    | \d\d?[-./ ]{0,2}[^\W\d_]{3,10}[-.,/ ]{0,2}(?:\d{4}|\d\d(?![\d:]))
    | [^\W\d_]{3,10}\.?\ \d\d?,?\ \d{4}
    | \d{4}\ ?[年년]\ ?\d\d?\ ?[月월]\ ?\d\d?\ ?[日일]
    | \d\d?[/.-]\d\d?\.?(?=\ +\d\d?:)"""
_CLOCK = r"""\d\d?[AB]?(?:[:.h]?\d\d(?:[:.]?\d\d(?:[.,]\d{1,9})?)?)?
    (?:\s?[aApP]\.?[mM]\b\.?)? (?:\s?(?:Uhr|h)\b)? (?:\s?\(?(?:[A-Z]{1,4}|[abz])\b\)?)?
    (?:\s?[+-]\d\d?(?::?\d\d)?(?![\d./-]))?"""
_RANGE_END = r"\s*(?:[-–—/~]|to\b|bis\b)\s*\w(?:[\w\ :./()+-]|,(?=\ )){0,40}"
_TAIL = rf"""(?:({_RANGE_END})|\s*(?:["″*']+|\[[\w/]+\]|[A-Z]{{3}}|\w+/\w+))?\s*$"""

# Both give the date, the time of day and the end of a range. A stamp may have a weekday before it.
STAMP = re.compile(rf"\s*(?:[^\W\d_]{{2,10}}[.,]{{0,2}}\s+)??({_DATE})[T\s,:_-]{{0,3}}({_CLOCK})?{_TAIL}", re.X)
TIME = re.compile(rf"\s*()(?=\d\d?[AB]?[:h]\d\d|\d\d?\s?(?:[aApP][mM]|Uhr))({_CLOCK}){_TAIL}", re.X)

# The sign, the digits, and a unit or currency after them.
NUMBER = re.compile(
    r"\s*([-+−–(]?)\s?[$€£]?\s?(-?(?:\d[\d.,'’\s]{0,40}|[.,]\d{1,30})(?:[eE][-+]?\d{1,3})?)([-)]?)\s*"
    r"((?:[^\W\d_]|[%°$€£])[\w/°²³ ]{0,10})?\s*$"
)
MISSING = re.compile(
    r"\s*(?:[-–—.?*/#x]{0,6}|n[./]? ?[aevd]\.?|nan|nat|null|none|nil|missing|k\. ?a\.|#[\w/!?]{2,10})\s*$", re.I
)


def is_stamp(cell: str) -> bool:
    return len(cell) < 100 and STAMP.match(cell) is not None


def is_time(cell: str) -> bool:
    return len(cell) < 100 and TIME.match(cell) is not None


def is_number(cell: str) -> bool:
    return len(cell) < 100 and NUMBER.match(cell) is not None


def is_missing(cell: str) -> bool:
    return len(cell) < 100 and MISSING.match(cell) is not None
