"""Every key of the configuration, with its default and its limits. config.yaml explains them."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import PurePath
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, ValidationInfo

from nested_resetting.measurement.plan import GENERATOR, MAX_PARTICLES, MAX_SEED, clean_generator
from nested_resetting.model.sources import ORIGIN, Source
from nested_resetting.model.wiring import clean_noise
from nested_resetting.settings import values
from nested_resetting.validation import InputError, finite, positive, shown, whole

MAX_SEEDS, MAX_CHAINS, MAX_NETWORKS = 5000, 100, 100
MAX_FIT_SEPARATION, MAX_FIT_PARTICLE, MAX_CURVES = 2000, 10_000, 8
DEFAULT_RESETS, MAX_RESETS, MAX_TRIALS = 8e6, 1e13, 10**7
_DOUBLING = (1, 2, 4, 8, 16, 32)
NETWORK_NAME = r"[A-Za-z0-9][A-Za-z0-9_-]{0,99}"


def _checked(check: Callable[[str, Any], Any]) -> PlainValidator:
    def validate(value: Any, info: ValidationInfo) -> Any:
        return check(str(info.field_name), value)

    return PlainValidator(validate)


def _positive(name: str, value: object) -> float:
    return positive(name, values.number(name, value))


def _whole(low: int, high: int) -> PlainValidator:
    return _checked(lambda name, value: whole(name, values.number(name, value), low, high))


def _wholes(low: int, high: int, most: int) -> PlainValidator:
    return _checked(lambda name, value: values.distinct_wholes(name, value, low, high, most))


def _between(low: float, high: float) -> PlainValidator:
    def check(name: str, value: object) -> float:
        if not low <= (number := finite(name, values.number(name, value))) <= high:
            raise InputError(f"{name} must be from {low:g} to {high:g}, got {shown(value)}")
        return number

    return _checked(check)


def _window(name: str, value: object) -> tuple[int, ...]:
    ends = [
        whole(f"each end of {name}", values.number(name, end), 1, MAX_FIT_SEPARATION)
        for end in values.listed(value)
    ]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{name} must be [first j, last j] in rising order, got {shown(ends)}")
    return tuple(ends)


def _separation(name: str, value: object) -> int | None:
    if value is None or str(value).casefold() == "auto":
        return None
    return whole(name, values.number(name, value), 1, MAX_PARTICLES)


def _diffusion(name: str, value: object) -> float | dict[str, float] | str:
    """One number, one for each node, or the name of a file."""
    if isinstance(value, dict):
        return {node: _positive(f"{name} of {node!r}", each) for node, each in value.items()}
    number = values.number(name, value)
    return number if isinstance(number, str) else positive(name, number)


def _targets(name: str, value: object) -> tuple[float, ...]:
    targets = sorted({_positive(name, each) for each in values.listed(value)})
    if not (2 <= len(targets) <= 6 and targets[0] >= 0.25 and targets[-1] <= 10):
        raise InputError(f"{name} must be 2 to 6 distances from 0.25 to 10, got {shown(value)}")
    return tuple(targets)


def _listeners(name: str, value: object) -> object:
    if isinstance(value, dict):
        return {node: _positive(f"{name} of {node!r}", rate) for node, rate in value.items()}
    return value


def _weight(name: str, value: object) -> str | None:
    return None if str(value).casefold() in ("none", "null", "false") else str(value)


def _named_networks(value: object) -> dict[str, Any]:
    """Files that are merely listed take their names from the file names."""
    if isinstance(value, dict):
        entries = list(value.items())
    else:
        entries = [(_name_of(path), path) for path in values.listed(value)]
    if len(entries) > MAX_NETWORKS:
        raise InputError(f"there may be {MAX_NETWORKS} networks, got {len(entries)}")
    folded = [name.casefold() for name, _ in entries]
    for name, _ in entries:
        if not re.fullmatch(NETWORK_NAME, name):
            raise InputError(
                f"a network's name may have letters, digits, _ and -, got {shown(name)}"
            )
        if folded.count(name.casefold()) > 1:
            raise InputError(f"two networks would be named {name!r}; write them as 'name: file'")
    return {name: entry if isinstance(entry, dict) else {"edges": entry} for name, entry in entries}


def _name_of(path: object) -> str:
    if not isinstance(path, str):
        raise InputError(f"a list of networks holds file names, got {shown(path)}")
    letters = (
        unicodedata.normalize("NFKD", PurePath(path.removesuffix(".gz")).stem)
        .encode("ascii", "ignore")
        .decode()
    )
    return re.sub(r"[^\w-]+", "_", letters).strip("_-")[:100] or "network"


Positive = Annotated[float, _checked(_positive)]
Resets = Annotated[float, _between(1e3, MAX_RESETS)]
Flag = Annotated[bool, _checked(values.yes_or_no)]
AnySource = Annotated[Source, PlainValidator(values.source)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class ModelSection(Section):
    diffusion: Positive = 1.0
    reset_rate: Positive = 1.0
    source: AnySource = ORIGIN


class SimulationSection(Section):
    chain_lengths: Annotated[tuple[int, ...], _wholes(1, MAX_PARTICLES, MAX_CHAINS)] = _DOUBLING
    seeds: Annotated[tuple[int, ...], _wholes(0, MAX_SEED, MAX_SEEDS)] = (1, 2, 3, 4)
    resets_per_particle: Resets = DEFAULT_RESETS
    max_separation: Annotated[int | None, _checked(_separation)] = None
    generator: Annotated[str, _checked(clean_generator)] = GENERATOR


class AnalysisSection(Section):
    particles: Annotated[tuple[int, ...], _wholes(1, MAX_FIT_PARTICLE, MAX_CURVES)] = _DOUBLING
    fit_window: Annotated[tuple[int, ...], _checked(_window)] = (20, 50)


class FiguresSection(Section):
    dpi: Annotated[int, _whole(50, 1200)] = 300


class DynamicsSection(Section):
    chain_length: Annotated[int, _whole(2, 32)] = 8


class OutlookSection(Section):
    chain_length: Annotated[int, _whole(4, 256)] = 32
    targets: Annotated[tuple[float, ...], _checked(_targets)] = (1.0, 2.0, 4.0)
    copy_noise: Annotated[float, _between(0.01, 4)] = 0.5
    trials: Annotated[int, _whole(1000, MAX_TRIALS)] = 100_000


class NetworkSection(Section):
    """What is left out is taken from `model` and `simulation`."""

    edges: str
    hears_source: Annotated[Any, _checked(_listeners)] = None
    direction: Annotated[str | None, _checked(lambda _, value: value)] = None
    weight: Annotated[str | None, _checked(_weight)] = "auto"
    normalise: Flag = False
    drop_unreachable: Flag = False
    copy_noise: Annotated[
        float, _checked(lambda name, value: clean_noise(values.number(name, value)))
    ] = 0.0
    diffusion: Annotated[float | dict[str, float] | str, _checked(_diffusion)] | None = None
    source: AnySource | None = None
    resets_per_particle: Resets | None = None


class Settings(Section):
    model: ModelSection = ModelSection()
    simulation: SimulationSection = SimulationSection()
    analysis: AnalysisSection = AnalysisSection()
    figures: FiguresSection = FiguresSection()
    dynamics: DynamicsSection = DynamicsSection()
    outlook: OutlookSection = OutlookSection()
    networks: Annotated[dict[str, NetworkSection], BeforeValidator(_named_networks)] = {}
