"""Read numpy's .npy files: a matrix, four sequences, or a stack of either. Nothing is unpickled."""

import io
import warnings
from math import prod

import numpy as np

from cocyclic.errors import InputError
from cocyclic.formats.blocks import Grouper
from cocyclic.formats.cells import MINUS, PLUS, ZERO
from cocyclic.formats.items import MAX_ORDER, Item
from cocyclic.formats.tokens import Break, Row

MAGIC = b"\x93NUMPY"


def read_npy(content: bytes, t: int | None) -> list[Item]:
    """Where a message or an item has a line, it is the row of the array, counted through the stack."""
    stream = io.BytesIO(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            old = np.lib.format.read_magic(stream) == (1, 0)
            read_header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            shape, fortran, dtype = read_header(stream)
    except Exception:  # numpy lets the errors of Python's parser through
        raise InputError("the header of the .npy file is damaged") from None
    if dtype.kind not in "biuf":
        raise InputError(f"the .npy file holds {dtype}, not plain numbers")
    if len(shape) not in (2, 3) or min(shape) < 1 or max(shape[-2:]) > MAX_ORDER:
        raise InputError(f"the array has shape {shape}; expected a matrix, or a stack, of order up to {MAX_ORDER}")
    data = memoryview(content)[stream.tell() :]
    if len(data) != prod(shape) * dtype.itemsize:
        raise InputError(f"the .npy file is cut off or damaged: {len(data)} bytes for the shape {shape}")
    array = np.frombuffer(data, dtype).reshape(tuple(map(int, shape)), order="F" if fortran else "C")
    codes = np.zeros(array.shape, np.uint8)
    for value, code in ((1, PLUS), (-1, MINUS), (0, ZERO)):
        codes[array == value] = code
    if not codes.all():
        place = tuple(np.argwhere(codes == 0)[0].tolist())
        raise InputError(f"entry {list(place)} of the array is {array[place]}, not +1, -1 or 0")
    grouper = Grouper(t)
    for number, row in enumerate(codes.reshape(-1, shape[-1]), 1):
        grouper.add(Row(number, row.tobytes()))
        if number % shape[-2] == 0:
            grouper.add(Break.HARD)
    return grouper.items
