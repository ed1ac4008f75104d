"""Read text files however they were saved, and write files whole or not at all."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import stat
from pathlib import Path

from exacthorizon.errors import InputError, quoted

MOST_BYTES = 64 * 2**20

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BINARY_FORMATS = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF document",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# CR CR LF is what a CRLF becomes when Windows translates it a second time.
_LINE_END = re.compile(r"\r\r\n|\r\n|\r")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
# A byte that cp1252 lacks, or a longer run of accented letters than Western words have.
_NOT_WESTERN = re.compile("[\udc81\udc8d\udc8f\udc90\udc9d]|[\udca1-\udcff][^\x00-\x7f\udca0]{3}")
_ENCODING_MEND = 'save it as UTF-8 (for a sheet of data you may also name its encoding, as in encoding = "cp1251")'


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a file of up to 64 MiB, with `\\n` line ends. Errors leave it to the caller to name the file."""
    return decode(read_bytes(path), encoding)


def read_bytes(path: Path) -> bytes:
    """The content of a file of up to 64 MiB."""
    try:
        if path.is_dir():
            raise InputError("this is a folder; name a file in it")
        with path.open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError("no such file; check its name and its folder") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_cause(error)}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"the file is larger than {MOST_BYTES // 2**20} MiB, the most that is read")
    return data


def decode(data: bytes, encoding: str | None = None, *, letters_matter: bool = True) -> str:
    """Bytes as text. A byte-order mark outranks `encoding`, which outranks detection.

    Code pages agree on digits, signs and separators, so a wrong one garbles only letters. A caller that wants
    numbers alone passes `letters_matter=False`, and is not refused for that.
    """
    for signature, kind in _BINARY_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"this is {kind}, not a text file")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data)
    text = _decode_as(data, known) if known else _decode_narrow(data, letters_matter)
    text = _LINE_END.sub("\n", text.lstrip("\ufeff").rstrip("\x00\x1a"))
    if control := _CONTROL_CHARACTER.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"this is not a text file: line {line} holds the control character {quoted(control[0])}")
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of digits and separators fall."""
    start = data[:4096].rstrip(b"\x00\x1a")
    if b"\x00" not in start:
        return None
    if not any(start[2::4]) and not any(start[3::4]):
        return "utf-32-le"
    if not any(start[0::4]) and not any(start[1::4]):
        return "utf-32-be"
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) * 8 < len(start):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_narrow(data: bytes, letters_matter: bool) -> str:
    """UTF-8, with any bytes that are not UTF-8 taken as the Western code page."""
    text = data.decode("utf-8", "surrogateescape")
    if letters_matter and (foreign := _NOT_WESTERN.search(text)):
        line = text.count("\n", 0, foreign.start()) + 1
        raise InputError(f"line {line} is in neither UTF-8 nor a Western code page; {_ENCODING_MEND}")
    return _STRAY_BYTES.sub(lambda run: run[0].encode("ascii", "surrogateescape").decode("cp1252", "replace"), text)


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if len(data) - error.start < 4 and not data[error.start :].strip(b"\x00\x1a"):
            return _decode_as(data[: error.start], encoding)
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not text in the encoding {quoted(encoding)}; {_ENCODING_MEND}") from None
    except (LookupError, ValueError):
        raise InputError(f'unknown encoding {quoted(encoding)}; use a name such as "utf-8" or "cp1250"') from None


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, as `write_bytes` does."""
    try:
        data = text.encode("utf-8")
    except UnicodeEncodeError as error:
        raise InputError(f"cannot be written: {quoted(text[error.start : error.end])} is not valid Unicode") from None
    write_bytes(path, data)


def write_bytes(path: Path, data: bytes) -> None:
    """Write a file and any missing folders. If that fails, an earlier file of that name is left as it was."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            path.write_bytes(data)  # A pipe or a device must not be replaced by a file.
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be written: {_cause(error)}") from None


def _replace(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # Not `tempfile`, whose files only their owner may read.
    draft = target.parent / f".{os.urandom(8).hex()}.tmp"
    try:
        with draft.open("xb") as stream:
            if target.is_file():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _cause(error: Exception) -> str:
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "its path goes through a file, where a folder is needed"
    return str(getattr(error, "strerror", None) or error).lower()
