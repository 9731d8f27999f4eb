"""The first page of the summary of the variations."""

from typing import Any

from nested_resetting.study import Opening, rows_where

_QUESTION = r"""In the paper, :math:`N` Brownian particles with the diffusion coefficient :math:`D`
form a chain. At the rate :math:`r`, particle :math:`n` jumps to where particle :math:`n - 1` is,
and particle 1 jumps to a draw from the source. The paper finds that the variance of the position
:math:`x_n` grows in proportion to :math:`n`, that the density of :math:`x_n` approaches a Gaussian,
and that the correlation :math:`C` of :math:`x_n` and :math:`x_{n+j}` decays exponentially in
:math:`j`. Which of these findings survive if the particles move in another way between their
resets, if the resets are not a Poisson process, if they go only part of the way, or if all
particles reset together?

These results are ours. They are not in the paper, which is by Henry Alston, Callum Britton and
Thibault Bertrand (arXiv:2502.03225), and they have not been peer-reviewed."""


def opening(settings: dict[str, Any], tables: Any) -> Opening:
    models, model, own = tables["models"], settings["model"], settings["variations"]
    source = dict(model["source"])
    parameters = {
        "Diffusion coefficient :math:`D`": f"{model['diffusion']:g}",
        "Reset rate :math:`r`": f"{model['reset_rate']:g}",
        "Source": ", ".join([source.pop("kind"), *(f"{k} {v}" for k, v in source.items())])[:300],
        "Chain length :math:`N`": str(own["chain_length"]),
        "Draws of each model, in all": f"{models['draws'][0]:,}",
    }
    for name, words in zip(models["variation"], models["title"], strict=True):
        parameters[f"The model ``{name}``"] = words
    findings = [_finding(name, tables) for name in models["variation"]]
    if unsettled := rows_where(models, forward_time=float("inf"))["variation"].tolist():
        findings.append(
            f"There are no forward draws of {', '.join(f'``{name}``' for name in unsettled)}, "
            "because such clocks forget a common start too slowly, or never."
        )
    title = "Nested stochastic resetting: other motions, clocks and jumps"
    return Opening(title, _QUESTION, parameters, "\n\n".join(findings))


def _finding(name: str, tables: Any) -> str:
    spread, kind, names = "variance", "correlation", ("variances", "correlations")
    if rows_where(tables["models"], variation=name)["moments_finite_below"][0] <= 4:
        spread, kind = "width between the quartiles", "rank correlation"
        names = "widths", "rank_correlations"
    along, pairs = (rows_where(tables[each], variation=name) for each in names)
    growth, shown = along["simulated"][-1] / along["simulated"][0], {0, min(3, len(pairs["j"]) - 1)}
    values = [f"{pairs['simulated'][k]:z.2f} at :math:`j = {k + 1}`" for k in sorted(shown)]
    return (
        f"In ``{name}``, the simulated {spread} is {growth:.3g} times as large for the last "
        f"particle as for the first. For :math:`n = {pairs['n'][0]}`, the {kind} is "
        f"{' and '.join(values)}."
    )
