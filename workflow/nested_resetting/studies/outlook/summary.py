"""The first page of the outlook's summary."""

from typing import Any

from nested_resetting.storage.tables import Tables, rows_where
from nested_resetting.summarising.opening import Opening, listed, number, with_error

_QUESTION = r"""Brownian particles form a chain, and each jumps at the rate :math:`r` to where its
predecessor is. The paper leaves open how soon they find a target, how far the farthest strays, how
much entropy their copying produces, and what each knows of the source. The answers here are ours,
and have not been peer-reviewed. Lengths are in units of :math:`\ell = \sqrt{D/r}`, and times in
units of :math:`1/r`."""


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    outlook = settings["outlook"]
    return Opening(
        "Nested stochastic resetting: the open questions",
        _QUESTION,
        {
            "Chain length, for first passage": str(outlook["chain_length"]),
            r"Targets :math:`L/\ell`": listed(outlook["targets"]),
            r"Copy noise :math:`\varepsilon/\ell`": listed([outlook["copy_noise"]]),
            "Seeds": f"{len(settings['simulation']['seeds']):,}",
            "Trials for each seed": listed([outlook["trials"]]),
        },
        _findings(tables),
    )


def _findings(tables: Tables) -> str:
    best, maximum = rows_where(tables["passage"], best=1), tables["maximum"]
    entropy, bit = tables["entropy_by_length"], rows_where(tables["mistakes"], message="bit")
    return (
        f"For targets at {listed(best['target'])}, the least simulated mean first-passage time is "
        f"that of particle {listed(best['n'])}, in that order, if a jump across the target counts "
        "as finding it; a minimum can be flatter than the error bars. "
        f"The largest of {maximum['length'][-1]} positions has the mean "
        f"{with_error(maximum['simulated'][-1], maximum['error'][-1])}, against "
        f"{number(maximum['independent'][-1])} for independent particles. A chain of "
        f"{entropy['length'][-1]} produces entropy at the rate {number(entropy['exact'][-1])}, in "
        f"units of :math:`k_B r`. Particle {bit['n'][-1]} has the wrong sign for a one-bit message "
        f"with the probability {number(bit['exact'][-1], 2)}."
    )
