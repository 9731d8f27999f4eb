"""The parameters that a figure carries. They are read off its data, and not off the settings."""

import hashlib
from typing import Any

from nested_resetting.kinds import FAMILIES
from nested_resetting.measurement.grid import reset_time
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain, Network
from nested_resetting.pipeline.jobs.job import Label, merged


def label_of(study: str, name: str, value: Any) -> Label:
    """The parameters that one argument of a study's job stands for, laid out as the settings."""
    if isinstance(value, Chain):
        return {"model": {key: each for key, each in value.describe().items() if key != "length"}}
    if isinstance(value, Network):  # it may be large, so a digest stands for it
        digest = hashlib.sha256("\n".join(value.nodes).encode())
        for part in ("copier", "copied", "rate", "diffusion"):
            digest.update(getattr(value.wiring, part).tobytes())
        source = value.source.describe()
        return {"sha256": digest.hexdigest(), "source": source, "copy_noise": value.copy_noise}
    if isinstance(value, Observations):
        return _of_observations(value)
    if isinstance(value, Run):
        return merged([label_of(study, name, value.model), _of_run(study, value)])
    if name in FAMILIES and hasattr(value, "describe"):
        return {name: value.describe()}
    return {"simulation": {name: value}} if name == "chain_lengths" else {name: value}


def _of_observations(found: Observations) -> Label:
    """The parameters of a study's own simulation. All but the model go under the study's name."""
    labels, own = [], {}
    for name, value in found.arguments.items():
        if isinstance(value, Chain | Network):
            labels.append(label_of(found.call.study, name, value))
        if isinstance(value, Chain):
            own[f"{name}_length"] = value.length
        elif not isinstance(value, Network):
            own[name] = found.call.arguments[name]
    return merged([*labels, {found.call.study: own, "simulation": {"seeds": list(found.seeds)}}])


def _of_run(study: str, run: Run) -> Label:
    experiment = run.experiment
    if isinstance(experiment.model, Network):
        settings = {key: each for key, each in experiment.describe().items() if key != "model"}
        return settings | {"seeds": list(run.seeds)}
    resets = float(f"{experiment.duration / reset_time(run.model):.12g}")
    simulation = {"seeds": list(run.seeds), "resets_per_particle": resets}
    # `simulation.chain_lengths` has only chains that are measured at equal times.
    if experiment.lags:
        return {"simulation": simulation, study: {"chain_length": experiment.model.length}}
    return {"simulation": simulation | {"chain_lengths": [experiment.model.length]}}
