"""When a particle resets. Each clock is one file, and is listed here."""

from nested_resetting.model.clocks.gamma import Gamma
from nested_resetting.model.clocks.pareto import Pareto
from nested_resetting.model.clocks.periodic import Periodic
from nested_resetting.model.clocks.poisson import Poisson

CLOCKS = (Poisson, Gamma, Periodic, Pareto)
