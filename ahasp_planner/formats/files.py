"""Read a file within the limit of size, and write one whole or not at all."""

import os
import shutil
import uuid
from pathlib import Path

from ahasp_planner.formats.decoding import decode
from ahasp_planner.formats.limits import MAX_FILE_BYTES
from ahasp_planner.model import InputError

FilePath = str | os.PathLike[str]


def read_text(path: FilePath) -> str:
    return decode(read_bytes(path), str(path))


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {reason(error)}", file=str(path)) from None
    check_size(data, str(path))
    return data


def check_size(data: bytes, file: str) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MiB", file=file)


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
