"""The calls of a network's jobs, which depend on the network's entry in the configuration."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, suggestion


@dataclass(frozen=True)
class NetworkCalls:
    """The calls for the configured networks. `data_file` is the rules' helper of that name."""

    settings: dict[str, Any]
    data_file: Callable[[str], Any]

    def names(self) -> list[str]:
        """The names of the networks. A target that needs them ends the run if there are none."""
        if not self.settings["networks"]:
            sys.exit("Error: name a network under `networks` in the configuration first")
        return list(self.settings["networks"])

    def reading(self, name: str) -> Call:
        options = {"name": name, **self._entry(name)}
        del options["resets_per_particle"]
        for key in ("edges", "diffusion"):
            if isinstance(options[key], str):
                options[key] = self.data_file(options[key])
        notice = ""
        if self.settings["model"]["reset_rate"] != 1:
            notice = "model.reset_rate has no effect on networks: their edges give the rates."
        return Call("network.reading.read", options, step="prepare", notice=notice)

    def scheduling(self, name: str, reads: Mapping[str, Any]) -> Call:
        shared = {"max_separation": self.settings["simulation"]["max_separation"]}
        own = {"name": name, "resets": self._entry(name)["resets_per_particle"]}
        return Call("network.simulations.make_schedule", own | shared, reads, "prepare")

    def judging(self, name: str, reads: Mapping[str, Any], effort: dict[str, Any]) -> Call:
        """The call that judges a network. Its advice names the network's own length of run."""
        key = "resets_per_particle"
        own = {"key": f"networks.{name}.{key}", "value": self._entry(name)[key]}
        return Call("network.claims.claims", {"effort": effort | own}, reads, "judge")

    def _entry(self, name: str) -> dict[str, Any]:
        if name not in (entries := self.settings["networks"]):
            hint = suggestion(name, entries)
            raise InputError(f"the configuration has no network {name!r}{hint}")
        return dict(entries[name])
