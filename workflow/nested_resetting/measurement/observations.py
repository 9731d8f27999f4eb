"""The arrays that a study simulates with a function of its own, such as one that calls `sample`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from nested_resetting.calls import Call
from nested_resetting.errors import entry


@dataclass(frozen=True, eq=False, repr=False)
class Observations(Mapping[str, NDArray[Any]]):
    """A study's simulated arrays, which are read by name, as from a dict.

    Attributes:
        call: The call that made the arrays. `arguments` gives what the function received.
        seeds: The seeds that are pooled here.
        versions: The versions of the packages and, if a job made the file, digests of the code.
    """

    call: Call
    seeds: tuple[int, ...]
    arrays: dict[str, NDArray[Any]]
    versions: dict[str, Any]

    @cached_property
    def arguments(self) -> dict[str, Any]:
        """The arguments of the simulation's function by name, apart from the seed."""
        return self.call.built_arguments()

    def __getitem__(self, name: str) -> NDArray[Any]:
        return entry(self.arrays, name, "array")

    def __iter__(self) -> Iterator[str]:
        return iter(self.arrays)

    def __len__(self) -> int:
        return len(self.arrays)

    def __repr__(self) -> str:
        return f"<Observations of {self.call.function}: {', '.join(self)}>"
