"""The first page of the summary of the dynamics."""

from typing import Any

from nested_resetting.storage.tables import Tables, rows_where
from nested_resetting.summarising.opening import Opening, number, of_effort, of_model

_QUESTION = r"""Brownian particles form a chain, and each jumps at the rate :math:`r` to where its
predecessor is. How does the chain reach its steady state, and how are positions at different times
correlated there? Exact results, which go beyond the paper, are checked against a simulation."""


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    simulation, length = settings["simulation"], settings["dynamics"]["chain_length"]
    relaxing = rows_where(tables["relaxation_variance_exact"], n=length)
    lagged = rows_where(tables["lagged_exact"], n=length)
    peak = lagged["exact"].argmax()
    return Opening(
        "Nested stochastic resetting: the chain in time",
        _QUESTION,
        of_model(settings["model"])
        | {"Chain length :math:`N`": str(length)}
        | of_effort(simulation["seeds"], simulation["resets_per_particle"]),
        f"The variance of particle {length} has grown to {number(relaxing['exact'][-1])} by "
        f":math:`rt = {relaxing['rt'][-1]:.3g}`. In the steady state, its correlation with "
        f"particle {lagged['m'][0]} is largest, at {number(lagged['exact'][peak], 2)}, for a lag "
        f"of about :math:`{lagged['r_lag'][peak]:.2g}/r`.",
    )
