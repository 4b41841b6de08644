"""Numbers as people write them: with a decimal point or comma, and perhaps digits in groups."""

import re
from collections.abc import Iterable

_PLAIN = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([.,' _\u2019])[0-9]{3}(?:\1[0-9]{3})*(?!\1)([.,][0-9]+)?"
)
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def parse_number(text: str, mark: str = ".") -> float:
    """Read a number, or raise `ValueError` with the cause.

    `mark` is what the file is known to write decimals with, if anything. It matters only where a
    mark could as well group thousands, as in `1,250`.
    """
    text = text.replace("\u2212", "-")
    if (doubt := _AMBIGUOUS.fullmatch(text)) and doubt[1] != mark:
        whole, part = text.split(doubt[1])
        raise ValueError(
            f"{text!r} is ambiguous: write {whole}{part} if the mark groups thousands, "
            f"or {text}0 if it is a decimal mark"
        )
    digits = text
    if not doubt and (grouped := _GROUPED.fullmatch(text)):
        digits = text.replace(grouped[1], "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        raise ValueError(f"must be a finite number, not {text[:60]!r}")
    return float(digits)


def is_ambiguous(text: str) -> bool:
    """Whether the mark in a number could group thousands as well as set off decimals."""
    return bool(_AMBIGUOUS.fullmatch(text))


def decimal_mark(texts: Iterable[str], default: str) -> str:
    """The one mark that a file's numbers plainly use for decimals, or nothing if they use both."""
    marks = {
        found[1]
        for text in texts
        if (found := re.fullmatch(r"[0-9]*([.,])[0-9]+", text)) and not is_ambiguous(text)
    }
    return "" if len(marks) > 1 else next(iter(marks), default)
