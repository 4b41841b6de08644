"""Read text however it was saved, and write a file whole or not at all."""

import codecs
import logging
import os
import re
import shutil
import unicodedata
import uuid
from pathlib import Path

from ahasp_planner.formats.limits import MAX_FILE_BYTES
from ahasp_planner.model import InputError

FilePath = str | os.PathLike[str]

_logger = logging.getLogger(__name__)

_MARKS = {  # UTF-32 first, for its mark begins like that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: FilePath) -> str:
    """The text with plain line ends and spaces, and one spelling for each accented letter."""
    file = str(path)
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {reason(error)}", file=file) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MiB", file=file)
    if data.startswith(_WORKBOOKS):
        raise InputError("is a workbook or an archive, not text: save it as CSV", file=file)
    text = _decode(data, file).rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if control := re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"is not text: it has the control character {control[0]!r}", (), file, line
        )
    text = re.sub("[\xa0\u2007\u2009\u202f]", " ", re.sub("[\ufeff\u200b]", "", text))
    return unicodedata.normalize("NFC", text)


def write_text(path: FilePath, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def write_bytes(path: FilePath, data: bytes) -> None:
    """A file that is there already stays as it was unless all goes well."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe cannot be replaced
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be written: {reason(error)}", file=str(path)) from None


def reason(error: Exception) -> str:
    """The cause of an error, without the number and file name that an `OSError` adds."""
    return getattr(error, "strerror", None) or str(error)


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _decode(data: bytes, file: str) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        text = data.decode("cp1252", "replace")
        partly_utf8 = not data.decode("utf-8", "ignore").isascii()
        if encoding or partly_utf8 or "\ufffd" in text or "\0" in text:
            cause = f"is not valid {(encoding or 'utf-8').upper()} text: save it as UTF-8"
            raise InputError(cause, (), file, line) from None
        # Nothing in a file names its code page, so show what the commonest one makes of it.
        sample = text[max(0, error.start - 15) : error.start + 15]
        _logger.warning(
            "%s:%d: not UTF-8, so read as Windows-1252; if %r looks wrong, save the file as UTF-8",
            *(file, line, sample),
        )
        return text
