"""What the workflow would simulate for a configuration, worked out without Snakemake."""

from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.judging.verdict import Effort
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.model import Chain, chain_from, model_from
from nested_resetting.pipeline.configuration.config_files import Layer, read_layer
from nested_resetting.pipeline.configuration.schema import largest
from nested_resetting.pipeline.configuration.settings import settings_of
from nested_resetting.studies.dynamics import simulations as dynamics
from nested_resetting.studies.dynamics.configuration import draws_for
from nested_resetting.studies.network import simulations as network
from nested_resetting.studies.network.reading import read
from nested_resetting.studies.paper import simulations as paper


class Configured:
    """The simulations for some config files, and then for sections that are given as arguments."""

    def __init__(self, *files: Path, **sections: Any) -> None:
        self.settings = settings_of([*map(read_layer, files), Layer("--config", ".", sections)])
        simulation = self.settings["simulation"]
        self.lengths, self.seeds = simulation["chain_lengths"], simulation["seeds"]
        self._resets = simulation["resets_per_particle"]
        self._separation = simulation["max_separation"]
        self.chain = self._chain(self.lengths[-1])

    def chains(self) -> list[Experiment]:
        given = self._resets, self._separation
        return [paper.steady_state(self._chain(length), *given) for length in self.lengths]

    def lineages(self) -> Call:
        return paper.lineages(self._chain(5), self._resets)

    def dynamics(self) -> tuple[Call, Experiment]:
        chain = self._chain(self.settings["dynamics"]["chain_length"])
        given = chain, self._resets
        return dynamics.relaxation(*given), dynamics.steady_state(*given)

    def approach(self) -> Call:
        length, rates = (self.settings["dynamics"][key] for key in ("chain_length", "reset_rates"))
        rates = rates or [self.chain.reset_rate] * length
        given = {"chain": self._chain(len(rates)), "rates": rates, "draws": draws_for(self._resets)}
        return Call.of("dynamics.approach.simulations.measure", **given)

    def outlook(self) -> Call:
        given = self.settings["outlook"]
        return Call("outlook.questions.explore", given)

    def network(self, name: str) -> Experiment:
        entry = dict(self.settings["networks"][name])
        resets = entry.pop("resets_per_particle")
        model: Any = model_from(read(name, **entry)["network"]["model"])
        return network.experiment_for(model, resets, self._separation)

    def effort(self) -> Effort:
        key = "resets_per_particle"
        return Effort(key, self._resets, largest("simulation", key), len(self.seeds))

    def _chain(self, length: int) -> Chain:
        return chain_from({"length": length, **self.settings["model"]})
