"""How a particle moves between its resets. Each motion is one file, and is listed here."""

from nested_resetting.model.motions.brownian import Brownian
from nested_resetting.model.motions.stable import Stable

MOTIONS = (Brownian, Stable)
