"""From a file's bytes to plain text, whatever saved it. Every reader starts here."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from importlib import import_module
from typing import IO

from cocyclic.errors import InputError

MAX_BYTES = 512 << 20
CHUNK_BYTES = 1 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = {
    b"\x1f\x8b": "a gzip file inside a compressed one: unpack it first",
    b"\x28\xb5\x2f\xfd": "a Zstandard file: unpack it first",
    b"PK\x03\x04": "a zip archive",
    b"\x89HDF": "an HDF5 file: save the matrix as .npy or CSV",
    b"%PDF": "a PDF: copy its text into a file",
    b"\x89PNG": "a picture",
    b"\x80\x04\x95": "a pickle, which is never loaded",
    b"\x80\x05\x95": "a pickle, which is never loaded",
}
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_LOOKALIKES = (
    dict.fromkeys(map(ord, "−–—‐‑‒﹣"), "-")
    | dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"), "")
    | dict.fromkeys(map(ord, "\x85\u2028\u2029"), "\n")
    | dict.fromkeys(map(ord, "“”„"), '"')
    | dict.fromkeys(map(ord, "‘’"), "'")
    | dict.fromkeys(map(ord, "⎡⎢⎣⎛⎜⎝"), "[")
    | dict.fromkeys(map(ord, "⎤⎥⎦⎞⎟⎠"), "]")
    | {ord("×"): "x", ord("✕"): "x", ord("·"): ".", ord("│"): "|"}
)
_COLOURS = re.compile(r"\x1b\[[0-9;]{0,20}m")

Source = str | os.PathLike[str]


def shown_name(source: Source) -> str:
    name = os.fspath(source)
    return "standard input" if name == "-" else name if name.isprintable() else repr(name)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the file, or what it unpacks to, is larger than the limit of {MAX_BYTES >> 20} MiB")


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(CHUNK_BYTES):
        check_size(size := size + len(chunk))
        yield chunk


def read_bytes(source: Source, *, head: int | None = None) -> bytes:
    """The content of a file, or of standard input for "-". With `head`, only that many bytes."""
    try:
        if os.fspath(source) == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return sys.stdin.buffer.read(head) if head else b"".join(_chunks(sys.stdin.buffer))
        with open(source, "rb") as stream:
            check_size(0 if head else os.fstat(stream.fileno()).st_size)
            return stream.read(head) if head else b"".join(_chunks(stream))
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def unpacked(content: bytes) -> bytes:
    """Undo gzip, bzip2 or xz. A first pass keeps nothing, so a file that is too large takes no memory."""
    name = next((name for magic, name in _COMPRESSIONS.items() if content.startswith(magic)), None)
    if name is None:
        return content
    try:
        for _ in _chunks(import_module(name).open(io.BytesIO(content))):
            pass
        return b"".join(_chunks(import_module(name).open(io.BytesIO(content))))
    except InputError:
        raise
    except Exception as error:  # each of these modules has errors of its own
        raise InputError(f"the {name} file is cut off or damaged: {error}") from None


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for encoding, high in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high.count(0) > len(high) / 2 and start.count(0) < 0.6 * len(start):
            return encoding
    return "utf-8"


def decode(content: bytes) -> str:
    """Text with \\n for line ends, and ASCII for the minus signs, spaces and quotes that look like it."""
    for magic, kind in _BINARY_KINDS.items():
        if content.startswith(magic):
            raise InputError(f"this is {kind}")
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"the {encoding} text is damaged at byte {error.start}") from None
        text = content.decode("cp1252", errors="replace")  # the data is ASCII but for dashes and crosses
    if "\0" in text:
        raise InputError(f"line {text.count(chr(10), 0, text.index(chr(0))) + 1}: a NUL byte; this is not a text file")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).translate(_LOOKALIKES)
    return _COLOURS.sub("", re.sub("\r\r?\n|\r", "\n", text) if "\r" in text else text).rstrip("\x1a")
