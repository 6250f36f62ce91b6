"""Turning a packed row of decimals into integers exactly, without a Python call per cell."""

import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from fairpick._model.packed import SEPARATOR, pack, unpack

_INT64_DIGITS = 18
_LONGEST = 60
_POWERS = np.array([10**power for power in range(_LONGEST + 1)], dtype=object)
_SMALL_POWERS = _POWERS[: _INT64_DIGITS + 1].astype(np.int64)
_SCIENTIFIC = re.compile(r"[0-9]{1,30}(?:\.[0-9]{0,30})?[eE][-+]?[0-9]{1,2}")


def scaled_decimals(row: str) -> tuple[NDArray[np.int64] | list[int], int] | None:
    """Integers and a number of places, such that each cell is its integer / 10**places.

    The integers come as an array if their sum is below 2**60. None means that some cell is not a
    plain decimal of moderate length.
    """
    if not row.isascii():
        return None
    if "e" in row or "E" in row:
        row = pack(
            [_expanded(cell) if "e" in cell or "E" in cell else cell for cell in unpack(row)]
        )
    data = (row + SEPARATOR).encode()
    if data.translate(None, b"0123456789.\0"):
        return None
    codes = np.frombuffer(data, np.uint8)
    ends, points = np.flatnonzero(codes == 0), np.flatnonzero(codes == ord("."))
    digits = ends - np.concatenate(([0], ends[:-1] + 1))
    places = np.zeros_like(ends)
    if points.size:
        pointed = np.searchsorted(ends, points)
        if (pointed[1:] == pointed[:-1]).any():
            return None
        places[pointed] = ends[pointed] - points - 1
        digits[pointed] -= 1
    if digits.min() < 1 or digits.max() > _LONGEST:
        return None
    most = int(places.max())
    shifts = most - places
    spaced = data.translate(bytes.maketrans(b"\0", b" "), b".")
    if (digits + shifts).max() > _INT64_DIGITS:
        integers = np.array(list(map(int, spaced.split())), dtype=object)
        return (integers * _POWERS[shifts]).tolist(), most
    weights = np.fromstring(spaced, dtype=np.int64, sep=" ") * _SMALL_POWERS[shifts]
    return (weights if int(weights.max()) * len(weights) < 2**60 else weights.tolist()), most


def _expanded(cell: str) -> str:
    return f"{Decimal(cell):f}" if _SCIENTIFIC.fullmatch(cell) else cell
