"""Format 1 had the generator pcg64, one stream, one set of bins and no anchors."""

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.storage.hdf5 import Content


def upgrade(content: Content) -> None:
    parameters, arrays = content.parameters, content.arrays
    parameters["generator"] = "pcg64"
    if "shifted" in arrays:  # it kept every trial, from which today's means by batch follow
        parameters["shift_trials"] = parameters["trials"]
        positions = arrays["shifted"]
        size = max(1, len(positions) // BATCHES)
        batches = np.zeros((BATCHES * size, positions.shape[1]))
        batches[: len(positions)] = positions[: len(batches)]
        batches = batches.reshape(BATCHES, size, -1)
        arrays["shifted_products"] = np.einsum("btn,btm->bnm", batches, batches) / size
    if "grid/binned" in arrays:
        count, particles, _ = arrays["sums/powers"].shape
        arrays["grid/streams"] = 1
        arrays["grid/bin_scales"] = np.ones(len(arrays["grid/binned"]))
        arrays["grid/anchors"] = np.empty(0, np.int64)
        arrays["sums/anchored"] = np.empty((count, 0, particles))
