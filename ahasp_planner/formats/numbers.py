"""Numbers as people write them: with a decimal point or comma, and perhaps digits in groups."""

import re

_PLAIN = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([.,' _\u2019])[0-9]{3}(?:\1[0-9]{3})*(?!\1)([.,][0-9]+)?"
)
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def parse_number(text: str, decimal_marks: str = ".") -> float:
    """Read a number, or raise `ValueError` with the cause.

    `decimal_marks` matters only where a mark could as well group thousands, as in `1,250`. It
    holds what the file is known to write decimals with: a point, a comma, or nothing if unknown.
    """
    text = text.replace("\u2212", "-")
    if (doubt := _AMBIGUOUS.fullmatch(text)) and doubt[1] not in decimal_marks:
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
