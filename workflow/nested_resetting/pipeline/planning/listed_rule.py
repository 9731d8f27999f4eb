"""A rule whose name is computed, such as that of a figure or of a standard study's tables."""

from dataclasses import dataclass
from typing import Any

from nested_resetting.pipeline.planning.cost import Cost, memory_to_read


@dataclass(frozen=True)
class ListedRule:
    """The parts of the rule, as its directives take them. Only a shared job states a `cost`."""

    name: str
    input: Any
    output: list[Any]
    log: str
    environment: str = "analyse"
    priority: int = 0
    is_local: bool = False
    cost: Cost | None = None

    def memory_mb(self, inputs: list[str], attempt: int) -> int:
        return self.cost.memory_mb(attempt) if self.cost else memory_to_read(inputs, attempt)
