"""The simulations that a valid configuration asks for."""

import json
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from nested_resetting.measurement import work
from nested_resetting.measurement.grid import BATCHES, reset_time
from nested_resetting.measurement.outlook import OutlookPlan
from nested_resetting.measurement.plan import FIRST_GENERATOR, Plan
from nested_resetting.measurement.tails import even_moments, slowest_part
from nested_resetting.model import Chain, Model, Network
from nested_resetting.settings import schema
from nested_resetting.settings.schema import ModelSection, NetworkSection, Settings
from nested_resetting.validation import InputError, suggestion

MAX_JOBS = 100_000
# Farther out, the rounding of positions would show in the claims. In units of sqrt(D/r).
MAX_SOURCE_EXTENT = 1e6
_AMPLE_LINEAGES, _AMPLE_COPIES = 50_000, 200_000
_DYNAMICS_LAGS = 12
# A network is sampled backward if one memory time takes more resets, of each node or in all.
_LONGEST_MEMORY, _LONGEST_BURN_IN = 2000, 50_000
# By default, a seed has so many draws for each unit of kurtosis, within so many seconds.
_DRAWS, _DRAWING_TIME = 8000, 900


class Plans:
    """Building it checks the settings against each other, and reads the networks."""

    def __init__(self, settings: Settings, locate: Callable[[str], Path]) -> None:
        self.settings = settings
        model, simulation = settings.model, settings.simulation
        self.lengths, self.seeds = simulation.chain_lengths, simulation.seeds
        self.chain = Chain(self.lengths[-1], model.diffusion, model.reset_rate, model.source)
        self._check()
        with _about("simulation"):
            self.chains = {n: self._plan(replace(self.chain, length=n)) for n in self.lengths}
            self.dynamics = self._dynamics_plan()
        self.outlook = OutlookPlan(**dict(settings.outlook), generator=simulation.generator)
        self._networks: dict[str, Network] = {}
        self._network_plans: dict[str, Plan] = {}
        for name, section in settings.networks.items():
            with _about(f"networks.{name}"):
                self._networks[name] = self._read(section, locate)

    def plan(self, study: str) -> Plan | OutlookPlan:
        """A study is "dynamics", "outlook", "networks/NAME", or the length of a chain."""
        if study.startswith("networks/"):
            if (name := study.removeprefix("networks/")) not in self._network_plans:
                network = self.network(name)
                with _about(f"networks.{name}"):
                    self._network_plans[name] = self._network_plan(
                        network, self.effort(study)["value"]
                    )
            return self._network_plans[name]
        if study.isdigit() and int(study) not in self.chains:
            raise InputError(f"{study} is not among simulation.chain_lengths")
        return self.chains[int(study)] if study.isdigit() else getattr(self, study)

    @property
    def link(self) -> Chain:
        """D, r and the source, for what does not depend on the chain's length."""
        return replace(self.chain, length=1)

    def network_names(self) -> list[str]:
        if not self._networks:
            raise InputError("name a network under `networks` in the configuration first")
        return list(self._networks)

    def network(self, name: str) -> Network:
        if name not in self._networks:
            raise InputError(
                f"the configuration has no network {name!r}{suggestion(name, self._networks)}"
            )
        return self._networks[name]

    def effort(self, study: str) -> dict[str, Any]:
        """The setting that lengthens a study's simulations, for the advice of its claims."""
        key, value = "simulation.resets_per_particle", self.settings.simulation.resets_per_particle
        if study.startswith("networks/"):
            name = study.removeprefix("networks/")
            key = f"networks.{name}.resets_per_particle"
            value = self.settings.networks[name].resets_per_particle or value
        if study == "outlook":
            key, value = "outlook.trials", self.outlook.trials
        limit = schema.MAX_TRIALS if study == "outlook" else schema.MAX_RESETS
        return {"key": key, "value": value, "limit": limit, "seeds": len(self.seeds)}

    @property
    def lineages(self) -> dict[str, Any]:
        """Trials cost about what the steady state does, up to a number that is ample."""
        resets, chain = self.settings.simulation.resets_per_particle, replace(self.chain, length=5)
        trials = int(min(max(resets / 100, 100), _AMPLE_LINEAGES))
        heavy = even_moments(chain)[2, 0] / 6
        more = round(min(max(heavy, 1), 100)) * max(trials, int(resets / 160))
        ample = 2 * _AMPLE_LINEAGES * max(heavy, 1)  # heavy tails need more trials
        return self._ensemble(chain, trials) | {"shift_trials": min(more, round(ample))}

    @property
    def relaxation(self) -> dict[str, Any]:
        """`trials` are the copies of the chain in each batch."""
        resets = self.settings.simulation.resets_per_particle
        copies = max(min(resets / 10, _AMPLE_COPIES), resets / 40)
        return self._ensemble(self.dynamics.model, int(copies / BATCHES))

    def notices(self, studies: Iterable[str]) -> Iterator[str]:
        """What a user should know of how the settings bear on these studies."""
        studies, model = sorted(studies), self.settings.model
        names = [
            study.removeprefix("networks/") for study in studies if study.startswith("networks/")
        ]
        if names and model.reset_rate != ModelSection().reset_rate:
            yield "model.reset_rate has no effect on networks: their edges give the rates."
        for name in names:
            yield from (f"Network {name}: {note}" for note in self.network(name).notes)
            if (plan := self._network_plans.get(name)) and plan.backward:
                draws = plan.grid.batches * plan.grid.batch_size
                yield (
                    f"Network {name}: sampled backward, {draws:,} "
                    "independent draws for each seed. The forward process would take "
                    f"{plan.model.memory_time * plan.model.wiring.rate.sum():.1g} resets to forget "
                    f"its start, as {slowest_part(plan.model)}."
                )
        longer = self.settings.simulation.resets_per_particle != schema.DEFAULT_RESETS
        if "outlook" in studies and (longer or model != ModelSection()):
            yield (
                "The outlook has sources of its own, is in units of D and r, and is lengthened by "
                "outlook.trials: `model` and resets_per_particle have no effect on it."
            )

    def parameters(self, *sections: str) -> dict[str, Any]:
        """The named sections as plain data."""
        chosen = {name: dict(getattr(self.settings, name)) for name in ("model", *sections)}
        chosen["model"]["source"] = self.chain.source.describe()
        return dict(json.loads(json.dumps(chosen)))

    def _check(self) -> None:
        if self.chain.length < 2:
            raise InputError(
                "simulation.chain_lengths: the figures of correlations need a chain of two or "
                f"more particles, got {list(self.lengths)}"
            )
        if (jobs := len(self.seeds) * (len(self.lengths) + len(self.settings.networks))) > MAX_JOBS:
            raise InputError(
                f"simulation.seeds: that makes {jobs:,} simulations; the limit is {MAX_JOBS:,}"
            )
        extent = abs(self.chain.source.centre) + self.chain.source.reach
        if extent > (limit := MAX_SOURCE_EXTENT * self.chain.decay_length):
            raise InputError(
                f"model.source: it reaches out to {extent:g}; the limit is {limit:g}, "
                f"or {MAX_SOURCE_EXTENT:g} times sqrt(diffusion / reset_rate)"
            )

    def _ensemble(self, chain: Model, trials: int) -> dict[str, Any]:
        generator = self.settings.simulation.generator
        return {"chain": chain, "trials": trials, "seed": self.seeds[0], "generator": generator}

    def _plan(
        self, model: Model, resets: float = 0, lags: tuple[float, ...] = (), backward: bool = False
    ) -> Plan:
        simulation, unit = self.settings.simulation, reset_time(model)
        duration = (resets or simulation.resets_per_particle) * unit
        times = [lag * unit for lag in lags]
        return Plan(
            model, duration, simulation.max_separation, times, simulation.generator, backward
        )

    def _dynamics_plan(self) -> Plan:
        """Lags reach past the time that a value takes to cross the chain."""
        chain = replace(self.chain, length=self.settings.dynamics.chain_length)
        step = max(0.5, round(chain.length / 8))
        plan = self._plan(chain, lags=tuple(step * k for k in range(1, _DYNAMICS_LAGS + 1)))
        return replace(plan, max_separation=None)

    def _read(self, section: NetworkSection, locate: Callable[[str], Path]) -> Network:
        options: dict[str, Any] = dict(section) | {"source": section.source or self.chain.source}
        given = section.diffusion or self.chain.diffusion
        options["diffusion"] = locate(given) if isinstance(given, str) else given
        del options["resets_per_particle"]
        with warnings.catch_warnings(action="ignore"):  # the notes are among the notices
            return Network.from_file(locate(options.pop("edges")), **options)

    def _network_plan(self, network: Network, resets: float) -> Plan:
        """Lags are around a fortieth of the memory time, where correlations are still large.

        Each backward draw is run forward for its lags, so those are short.
        """
        memory = network.memory_time / reset_time(network)
        backward = memory > min(_LONGEST_MEMORY, _LONGEST_BURN_IN / len(network.nodes))
        backward &= self.settings.simulation.generator != FIRST_GENERATOR
        step = max(1, round(min(memory / 80, 4 if backward else 10_000)))
        if backward:
            kurtosis = min(max(even_moments(network)[2].max(), 6), 100)
            draws = min(_DRAWS * (kurtosis - 1), _DRAWING_TIME / work.of_draw(network))
            resets = max(2 * BATCHES, float(f"{draws:.2g}") * resets / schema.DEFAULT_RESETS)
        return self._plan(network, resets, (step, 2 * step, 4 * step), backward)


@contextmanager
def _about(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
