"""The simulations that a valid configuration asks for."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from nested_resetting.measurement.plan import BATCHES, Plan, reset_time
from nested_resetting.model import Chain, Model, Network
from nested_resetting.settings.schema import NetworkSection, Settings
from nested_resetting.validation import InputError

MAX_JOBS = 100_000
# Farther out, the rounding of positions would show in the claims. In units of sqrt(D/r).
MAX_SOURCE_EXTENT = 1e6
_MOST_LINEAGES, _MOST_COPIES = 50_000, 200_000
_DYNAMICS_LAGS = 12


class Study:
    """Building it checks the settings against each other, and reads the edge lists."""

    def __init__(self, settings: Settings, locate: Callable[[str], Path]) -> None:
        self.settings = settings
        model, simulation = settings.model, settings.simulation
        self.lengths, self.seeds = simulation.chain_lengths, simulation.seeds
        self.chain = Chain(self.lengths[-1], model.diffusion, model.reset_rate, model.source)
        self._check()
        with _about("simulation"):
            self.chains = {n: self._plan(replace(self.chain, length=n)) for n in self.lengths}
            self.dynamics = self._dynamics_plan()
        self.networks: dict[str, Plan] = {}
        for name, section in settings.networks.items():
            with _about(f"networks.{name}"):
                self.networks[name] = self._network_plan(section, locate)

    @property
    def lineage_trials(self) -> int:
        """Trials cost about what the steady state does, up to a number that is ample."""
        return int(
            min(max(self.settings.simulation.resets_per_particle / 100, 100), _MOST_LINEAGES)
        )

    @property
    def relaxation_trials(self) -> int:
        """Copies of the chain in each batch."""
        return int(min(self.settings.simulation.resets_per_particle / 10, _MOST_COPIES) / BATCHES)

    def parameters(self, *sections: str) -> dict[str, Any]:
        """The named sections as plain data, for an output to carry."""
        chosen = {name: dict(getattr(self.settings, name)) for name in ("model", *sections)}
        chosen["model"]["source"] = self.chain.source.describe()
        return dict(json.loads(json.dumps(chosen)))

    def network_parameters(self, name: str) -> dict[str, Any]:
        """A network may be large, so a digest stands for its edges and diffusion coefficients."""
        described = self.networks[name].describe()
        model = described.pop("model")
        digest = hashlib.sha256(json.dumps(model).encode()).hexdigest()
        return {
            "network": name,
            "sha256": digest,
            "source": model["source"],
            "seeds": list(self.seeds),
            **described,
        }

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

    def _plan(
        self, model: Model, resets: float | None = None, lags: tuple[float, ...] = ()
    ) -> Plan:
        simulation, unit = self.settings.simulation, reset_time(model)
        duration = (resets or simulation.resets_per_particle) * unit
        return Plan(model, duration, simulation.max_separation, [lag * unit for lag in lags])

    def _dynamics_plan(self) -> Plan:
        """Lags reach past the time that a value takes to cross the chain."""
        chain = replace(self.chain, length=self.settings.dynamics.chain_length)
        step = max(0.5, round(chain.length / 8))
        plan = self._plan(chain, lags=tuple(step * k for k in range(1, _DYNAMICS_LAGS + 1)))
        return replace(plan, max_separation=None)

    def _network_plan(self, section: NetworkSection, locate: Callable[[str], Path]) -> Plan:
        """Lags are around a fortieth of the memory time, where correlations are still large."""
        given = section.diffusion or self.chain.diffusion
        diffusion = locate(given) if isinstance(given, str) else given
        network = Network.from_csv(
            locate(section.edges), diffusion, section.source or self.chain.source
        )
        step = max(1, round(min(network.memory_time / reset_time(network) / 80, 10_000)))
        return self._plan(network, section.resets_per_particle, (step, 2 * step, 4 * step))


@contextmanager
def _about(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
