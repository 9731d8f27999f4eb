"""The first page of the summary of the dynamics."""

from typing import Any

from nested_resetting.storage.tables import Tables, rows_where
from nested_resetting.summarising.opening import (
    THE_PAPERS_MODEL,
    Opening,
    listed,
    number,
    of_effort,
    of_model,
)

_QUESTION = """How does a chain of resetting particles reach its steady state, and how are the
positions at different times correlated once it has? The paper named below treats the steady state
at equal times. The exact results here go beyond it, and are checked against a simulation. Britton
and co-workers ask about accumulation times, unequal rates and correlations in time in
arXiv:2609.25252. We know that work only from others' descriptions, so nothing here is compared
with it."""


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    simulation, length = settings["simulation"], settings["dynamics"]["chain_length"]
    rates = settings["dynamics"]["reset_rates"]
    relaxing = rows_where(tables["relaxation_variance_exact"], n=length)
    lagged = rows_where(tables["lagged_exact"], n=length)
    peak = lagged["exact"].argmax()
    return Opening(
        "Nested stochastic resetting: the chain in time",
        _QUESTION,
        of_model(settings["model"])
        | {"Chain length :math:`N`": str(length)}
        | ({"Reset rates in the second figure": listed(rates, 32)} if rates else {})
        | of_effort(simulation["seeds"], simulation["resets_per_particle"]),
        f"All particles start at the source's mean at :math:`t = 0`. The variance of particle "
        f"{length} has grown to {number(relaxing['exact'][-1])} by "
        f":math:`rt = {relaxing['rt'][-1]:.3g}`. In the steady state, its correlation coefficient "
        f"with the earlier position of particle {lagged['m'][0]} (their covariance divided by both "
        f"standard deviations) is largest, at {number(lagged['exact'][peak], 2)}, for a lag "
        f"of about :math:`{lagged['r_lag'][peak]:.2g}/r`.",
        model=THE_PAPERS_MODEL,
    )
