"""The first page of the outlook's summary."""

from typing import Any

from nested_resetting.storage.tables import Tables, rows_where
from nested_resetting.summarising.opening import (
    THE_PAPERS_MODEL,
    Opening,
    listed,
    number,
    with_error,
)

_QUESTION = r"""The paper named below finds the steady state of a chain of resetting particles. It
leaves open how soon the particles find a target, how large their maximum is, how much entropy their
resets produce, and how much information each carries about the source. The answers here are ours,
and have not been peer-reviewed. Lengths are in units of :math:`\ell = \sqrt{D/r}`, times are in
units of :math:`1/r`, and the source is a point at 0 unless another is named."""

_CAUTIONS = r"""The minimum of the mean first-passage time along the chain can be flatter than the
error bars, so the quickest particle is known only within the range that the claim
``best_place_moves_down`` states. The optimal reset rate was simulated only for :math:`n \le 4` and
the one target :math:`L = 2`. The two bounds on the tail of the maximum meet only asymptotically,
and are still far apart at the edge of the figure."""


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    outlook = settings["outlook"]
    return Opening(
        "Nested stochastic resetting: the open questions",
        _QUESTION,
        {
            "Chain length, for first passage": str(outlook["chain_length"]),
            r"Targets :math:`L/\ell`": listed(outlook["targets"]),
            r"Copy noise :math:`\varepsilon/\ell`": listed([outlook["copy_noise"]]),
            "Number of seeds": f"{len(settings['simulation']['seeds']):,}",
            "Trials for each seed": listed([outlook["trials"]]),
        },
        _findings(tables),
        cautions=_CAUTIONS,
        model=THE_PAPERS_MODEL,
    )


def _findings(tables: Tables) -> str:
    best, maximum = rows_where(tables["passage"], best=1), tables["maximum"]
    entropy, bit = tables["entropy_by_length"], rows_where(tables["mistakes"], message="bit")
    return (
        f"For targets at {listed(best['target'])}, the least simulated mean first-passage time is "
        f"that of particle {listed(best['n'])}, in that order, if a jump across the target counts "
        "as finding it. "
        f"The largest of {maximum['length'][-1]} positions has the mean "
        f"{with_error(maximum['simulated'][-1], maximum['error'][-1])}, against "
        f"{number(maximum['independent'][-1])} for independent particles. A chain of "
        f"{entropy['length'][-1]} particles whose resets miss by the copy noise produces entropy "
        f"at the rate {number(entropy['exact'][-1])}, in "
        rf"units of :math:`k_B r`. If the source sends one bit as :math:`\pm\ell`, particle "
        f"{bit['n'][-1]} has the wrong sign "
        f"with the probability {number(bit['exact'][-1], 2)}."
    )
