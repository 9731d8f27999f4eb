"""The sizes, bins and sources of the outlook that no setting changes. The units are D = r = 1."""

import numpy as np

from nested_resetting.model.sources.normal import Normal
from nested_resetting.model.sources.sites import Sites

SWEPT_TARGET, SWEPT_LENGTH = 2.0, 4  # of the scan over reset rates, and of the tails
SWEPT_RATES = 2 ** np.linspace(-2.5, 3, 12)
TAIL_TIMES = np.linspace(0, 40, 21)
EXTREME_LENGTHS, BINNED_LENGTHS = 2 ** np.arange(9), np.array([2, 8, 32])
MAXIMUM_EDGES = np.linspace(-24, 48, 73)
ENTROPY_LENGTH, NOISE_LENGTH = 32, 8
NOISES = 2.0 ** np.arange(-4, 3)
INFORMED = np.array([1, 2, 3, 4, 6, 8, 12, 16])
MESSAGES = {"normal": Normal(0, 1), "bit": Sites([-1, 1], [1, 1])}
INFORMATION_BINS, INFORMATION_RANGE = 400, 10  # the range is in units of sqrt(2n + 1)
