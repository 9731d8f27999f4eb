"""The kinds and layouts of simulation files that earlier releases wrote, and that remain in use."""

from typing import Any

import numpy as np

from nested_resetting.calls import Call
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.plan import FIRST_GENERATOR

# These studies' functions write files of a kind of their own, instead of the kind "observations".
# The parameters of such a file are the function's arguments, with a chain under the key "model".
KINDS = {
    "lineages": "paper.lineages.trace",
    "relaxation": "dynamics.relaxation.relax",
    "outlook": "outlook.questions.explore",
}


def kind_and_parameters(call: Call) -> tuple[str, dict[str, Any]]:
    """How a file states the call that made it."""
    for kind, function in KINDS.items():
        if function == call.function:
            others = dict(call.arguments)
            return kind, others.pop("chain", {}) | others
    return "observations", call.describe()


def call_from(kind: str, parameters: dict[str, Any]) -> Call:
    """The inverse of `kind_and_parameters`."""
    if kind == "observations":
        function, arguments = str(parameters["function"]), dict(parameters["arguments"])
        return Call(function, arguments, is_standard=bool(parameters.get("is_standard")))
    others = dict(parameters)
    chain = {"chain": {"model": others.pop("model")}} if "model" in others else {}
    return Call(KINDS[kind], chain | others)


def upgrade_format_1(parameters: dict[str, Any], arrays: dict[str, Any]) -> None:
    """Format 1 had one generator, one stream, one set of bins and no anchors."""
    if "shifted" in arrays:  # it kept every trial, from which today's means by batch follow
        parameters["shift_trials"] = parameters["trials"]
        positions = arrays["shifted"]
        size = max(1, len(positions) // BATCHES)
        batches = np.zeros((BATCHES * size, positions.shape[1]))
        batches[: len(positions)] = positions[: len(batches)]
        batches = batches.reshape(BATCHES, size, -1)
        arrays["shifted_products"] = np.einsum("btn,btm->bnm", batches, batches) / size
    parameters["generator"] = FIRST_GENERATOR
    if "grid/binned" in arrays:
        count, particles, _ = arrays["sums/powers"].shape
        arrays["grid/streams"] = 1
        arrays["grid/bin_scales"] = np.ones(len(arrays["grid/binned"]))
        arrays["grid/anchors"] = np.empty(0, np.int64)
        arrays["sums/anchored"] = np.empty((count, 0, particles))
