"""What a study simulates with a function of its own, such as one that calls `sample`."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

from numpy.typing import NDArray

from nested_resetting.model import model_from


@dataclass(frozen=True)
class StudyCall:
    """A function, named from within `nested_resetting.studies`, and its arguments as plain data."""

    function: str
    arguments: dict[str, Any]

    @property
    def module(self) -> str:
        """Named from within `nested_resetting`."""
        return f"studies.{self.function.rpartition('.')[0]}"

    def load(self) -> Any:
        module = import_module(f"nested_resetting.{self.module}")
        return getattr(module, self.function.rpartition(".")[2])

    def built_arguments(self) -> dict[str, Any]:
        """A value of the form {"model": description} becomes that chain or network."""
        return {
            name: model_from(value["model"]) if _is_model(value) else value
            for name, value in self.arguments.items()
        }

    def __call__(self, **more: Any) -> Any:
        return self.load()(**self.built_arguments(), **more)

    def describe(self) -> dict[str, Any]:
        return {"function": self.function, "arguments": self.arguments}


@dataclass(frozen=True, eq=False)
class Observations:
    """Arrays by name. Their first axes count independent trials, and pooling joins them."""

    plan: StudyCall
    seeds: tuple[int, ...]
    arrays: dict[str, NDArray[Any]]
    versions: dict[str, str]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.arrays[name]


def _is_model(value: object) -> bool:
    return isinstance(value, dict) and list(value) == ["model"] and isinstance(value["model"], dict)
