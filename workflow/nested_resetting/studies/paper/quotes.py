"""The headline numbers of a run, which a manuscript can quote from results/quotes.tex."""

from nested_resetting.measurement.estimate import Estimate
from nested_resetting.storage.tables import Tables


def quotes(tables: Tables) -> dict[str, object]:
    accuracy, fit = tables["accuracy"], tables["convergence_fit"]
    values: dict[str, object] = {
        "pairs": accuracy["pairs"][0],
        "rms_error": float(f"{accuracy['rms_error'][0]:.2g}"),
        "rms_in_error_bars": round(accuracy["rms_in_error_bars"][0], 2),
    }
    if fit["trusted"][0]:  # a run may be too short for the fit
        values["beta"] = Estimate(fit["beta"][0], fit["error"][0])
    lengths = tables["correlation_lengths"]
    by_particle = zip(lengths["n"], lengths["length"], strict=True)
    return values | {f"xi_{n}": round(length, 2) for n, length in by_particle}
