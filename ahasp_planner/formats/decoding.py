"""Turn a file's bytes into plain text, however it was saved."""

import codecs
import logging
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress

from ahasp_planner.model import InputError

_logger = logging.getLogger(__name__)

UNREADABLE = "\ufffd"
NAME_THE_ENCODING = (
    "name its encoding, as in --encoding gbk, or save it as UTF-8 (in Excel, as 'CSV UTF-8')"
)
_MARKS = {  # UTF-32 first, for its mark begins like that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("cp1252", "gb18030", "cp950", "cp932", "cp949", "cp1250", "cp1251", "cp1254")
_SUPERSETS = {"gbk": "gb18030", "gb2312": "gb18030", "big5": "cp950", "shift_jis": "cp932"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SAMPLE = 2**20  # characters from which a code page is judged


def decode(
    data: bytes, file: str, encoding: str | None = None, remedy: str = "save it as UTF-8"
) -> str:
    """The text in the encoding that it is marked with, else in the one given, else in UTF-8."""
    if data.startswith(_WORKBOOKS):
        raise InputError("is a workbook or an archive, not text", file=file)
    encoding = _marked(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        line = data.count(b"\n", 0, start) + 1
        if encoding or not _may_be_western(data):
            cause = f"is not valid {(encoding or 'utf-8').upper()} text: {remedy}"
            raise InputError(cause, (), file, line) from None
        # Nothing in a file names its code page, so show what the commonest one makes of it.
        text = data.decode("cp1252")
        _logger.warning(
            "%s:%d: not UTF-8, so read as Windows-1252; if %r looks wrong, %s",
            *(file, line, text[max(0, start - 15) : start + 15], remedy),
        )
    return _checked(text, file)


def decode_list(
    data: bytes, file: str, encoding: str | None, is_known: Callable[[str], bool]
) -> tuple[str, bool]:
    """A task list's text, and whether all of it was read. What was not is `UNREADABLE`.

    With no `encoding`, the code page is the one that spells the most known headings and stations.
    """
    if encoding:
        encoding = codec_name(encoding, file)
        if not encoding.startswith("utf") and not _marked(data) and _is_utf8(data):
            _logger.warning("%s: read as %s, though it looks like UTF-8", file, encoding)
    elif not (_marked(data) or data.isascii() or _is_utf8(data)):
        encoding = _settled(data, is_known)
        if not encoding and not (_may_be_western(data) and _reads_as_western(data)):
            _logger.warning("%s: is not UTF-8, so only its ASCII characters were read", file)
            return _checked(data.decode("ascii", "replace"), file), False
    return decode(data, file, encoding, NAME_THE_ENCODING), True


def codec_name(encoding: str, file: str = "") -> str:
    """The codec for a name. Windows saves more characters than the older standards have."""
    try:
        "a".encode(encoding)  # only codecs of text pass
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        cause = f"unknown encoding {encoding[:60]!r}: try gbk, big5, shift_jis or windows-1252"
        raise InputError(cause, file=file) from None
    return _SUPERSETS.get(name, name)


def plain(text: str) -> str:
    """The text with plain line ends and spaces, and one spelling for each accented letter."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub("[\xa0\u2007\u2009\u202f]", " ", re.sub("[\ufeff\u200b]", "", text))
    return unicodedata.normalize("NFC", text)


def _checked(text: str, file: str) -> str:
    text = plain(text.rstrip("\x1a"))
    if control := re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", text):
        cause = f"is not text: it has the control character {control[0]!r}"
        raise InputError(cause, (), file, text.count("\n", 0, control.start()) + 1)
    return text


def _marked(data: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return encoding


def _is_utf8(data: bytes) -> bool:
    """Whether it is UTF-8, and more than ASCII."""
    return not data.isascii() and data.decode("utf-8", "ignore").encode() == data


def _may_be_western(data: bytes) -> bool:
    partly_utf8 = not data.decode("utf-8", "ignore").isascii()
    return not (partly_utf8 or b"\0" in data or UNREADABLE in data.decode("cp1252", "replace"))


def _reads_as_western(data: bytes) -> bool:
    """In other scripts each character turns into an accented letter or sign, or into two."""
    for word in re.findall("[A-Za-z\xa1-\xaa\xac-\xba\xbc-\xff]+", data[:_SAMPLE].decode("cp1252")):
        if re.search("[\xa1-\xff]{2}", word):
            cased = word.replace("ß", "")
            spelt = word.isalpha() and (cased.islower() or cased.isupper() or cased.istitle())
            if not spelt or not re.search("[A-Za-z]", word) or re.search("[\xa1-\xff]{4}", word):
                return False
    return True


def _settled(data: bytes, is_known: Callable[[str], bool]) -> str | None:
    scores = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            cells = set(re.split(r"[,;:\t|\"'\n{}]", plain(data.decode(page)[:_SAMPLE])))
            scores[page] = sum(is_known(cell.strip()) for cell in cells if not cell.isascii())
    best = max(scores, key=lambda page: scores[page], default="")
    # Windows-1252 shares letters with its neighbours, so it keeps the warning that `decode` gives.
    return best if scores.get(best) and best != "cp1252" else None
