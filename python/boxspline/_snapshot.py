"""Keeps an image's pixels for a result that is measured later."""

from typing import Any

import numpy as np

from ._containers import is_lazy
from ._pieces import Array

# It is prime, so that flipping or shifting an image moves its values to other sums.
_SUMS = 1021


def _checksum(array: Array) -> bytes:
    """Sums of a contiguous array's words, which take a tenth of the time of a CRC."""
    data = array.ravel("K").view(np.uint8)
    whole = data.size - data.size % (4 * _SUMS)
    words = data[:whole].view("<u4").reshape(-1, _SUMS)
    return bytes(words.sum(0, dtype="<u8").tobytes() + data[whole:].tobytes())


class Snapshot:
    """Refers to a whole array in NumPy's own memory, and notices changes to it.

    Any other array is copied: a slice would keep a larger one alive, and a file or a library may take its memory away.
    """

    def __init__(self, pixels: Any) -> None:
        self.pixels = pixels
        self._checksum = None
        if is_lazy(pixels):
            return
        owner = pixels if pixels.base is None else pixels.base
        is_own = type(owner) is np.ndarray and owner.flags.owndata and owner.nbytes == pixels.nbytes
        # A pickle keeps the order of the bytes only for these.
        if is_own and pixels.flags.forc and pixels.dtype.isnative:
            self._checksum = _checksum(pixels)
        else:
            self.pixels = pixels.copy()

    def has_changed(self) -> bool:
        return self._checksum is not None and self._checksum != _checksum(self.pixels)
