"""From a file's bytes to plain text, whatever saved it. Every reader starts here."""

import codecs
import os
import re
import sys
import unicodedata

from cocyclic.errors import InputError

MAX_BYTES = 512 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = {
    b"\x1f\x8b": "a gzip file: unpack it first",
    b"PK\x03\x04": "a zip archive (such as .xlsx or .npz): save it as CSV or .npy",
    b"%PDF": "a PDF: copy its text into a file",
    b"\x89PNG": "a picture",
    b"\x80\x04\x95": "a pickle, which is never loaded",
    b"\x80\x05\x95": "a pickle, which is never loaded",
}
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


def read_bytes(source: Source, *, head: int | None = None) -> bytes:
    """The content of a file, or of standard input for "-". With `head`, only that many bytes."""
    size = head or MAX_BYTES + 1
    too_large = InputError(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB")
    try:
        if os.fspath(source) == "-":
            content = sys.stdin.buffer.read(size)
        else:
            with open(source, "rb") as stream:
                if not head and os.fstat(stream.fileno()).st_size > MAX_BYTES:
                    raise too_large
                content = stream.read(size)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise too_large
    return content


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
