"""Simulation results as HDF5 files. docs/outputs.md describes the layout."""

import json
from dataclasses import fields, is_dataclass
from typing import Any, get_args

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.ensembles import (
    EnsemblePlan,
    Lineages,
    Relaxation,
    products_by_batch,
)
from nested_resetting.measurement.observations import Observations, StudyCall
from nested_resetting.measurement.outlook import Outlook, OutlookPlan
from nested_resetting.measurement.plan import FIRST_GENERATOR, GENERATOR, plan_from
from nested_resetting.measurement.run import Run
from nested_resetting.model import chain_from
from nested_resetting.storage import hdf5
from nested_resetting.storage.atomic import PathName

Record = Run | Lineages | Relaxation | Outlook | Observations

_KINDS = {kind.__name__.lower(): kind for kind in get_args(Record)}
_IN_ATTRIBUTES = {
    "plan",
    "seeds",
    "chain",
    "seed",
    "versions",
    "trials",
    "shift_trials",
    "generator",
}


def save(path: PathName, record: Record) -> None:
    """Write a simulation's result as an HDF5 file, with all that is needed to make it again.

    Args:
        path: The file to write. One that is there is replaced only once the new one is whole.
        record: A `Run`, as `simulate`, `pool` and `load` give it.
    """
    if not isinstance(record, Record):
        raise InputError(f"save takes a path and then a run, got {shown(record)}")
    if isinstance(record, Lineages | Relaxation):
        parameters, seed = EnsemblePlan.of(record).describe(), np.array(record.seed)
    else:
        parameters, seed = record.plan.describe(), np.squeeze(record.seeds)
    attributes = {
        "kind": type(record).__name__.lower(),
        "parameters": json.dumps(parameters),
        "generator": parameters.get("generator", GENERATOR),
        "seed": seed,
        "versions": json.dumps(record.versions),
    }
    arrays = record.arrays if isinstance(record, Observations) else _arrays(record)
    hdf5.write(path, attributes, arrays)


def load(path: PathName) -> Run:
    """Read a `Run` from its file.

    Args:
        path: A file that `save` or the workflow wrote, in this release or an earlier one, such as
            "results/pooled/n32.h5".
    """
    if not isinstance(record := load_record(path), Run):
        raise InputError(f"{path} is of the kind {type(record).__name__.lower()!r}, not 'run'")
    return record


def load_record(path: PathName) -> Record:
    attributes, arrays = hdf5.read(path)
    try:
        kind, parameters = _KINDS[attributes["kind"]], json.loads(attributes["parameters"])
        if attributes["format_version"] == 1:
            _from_format_1(parameters, arrays)
        seeds = tuple(np.ravel(attributes["seed"]).tolist())
        known: dict[str, Any] = {"versions": json.loads(attributes["versions"]), "seeds": seeds}
        if kind is Observations:
            known |= {"plan": StudyCall(**parameters), "arrays": arrays}
        elif kind is Run:
            known["plan"] = plan_from(parameters)
        elif kind is Outlook:
            known["plan"] = OutlookPlan(**parameters)
        else:
            known |= parameters | {"chain": chain_from(parameters["model"]), "seed": seeds[0]}
        record: Record = _rebuilt(kind, arrays, known)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is incomplete or damaged ({error}): {hdf5.REMEDY}") from None
    return record


def _from_format_1(parameters: dict[str, Any], arrays: dict[str, Any]) -> None:
    """It had one generator, one stream, one set of bins and no anchors."""
    parameters["generator"] = FIRST_GENERATOR
    if "shifted" in arrays:
        parameters["shift_trials"] = parameters["trials"]
        arrays["shifted_products"] = products_by_batch(arrays["shifted"], 0, parameters["trials"])
    if "grid/binned" in arrays:
        batches, size, _ = arrays["sums/powers"].shape
        arrays["grid/streams"] = 1
        arrays["grid/bin_scales"] = np.ones(len(arrays["grid/binned"]))
        arrays["grid/anchors"] = np.empty(0, np.int64)
        arrays["sums/anchored"] = np.empty((batches, 0, size))


def _arrays(record: Any, group: str = "") -> dict[str, Any]:
    """Each field becomes a dataset, and each nested dataclass a group."""
    arrays: dict[str, Any] = {}
    for name, value in vars(record).items():
        if name not in _IN_ATTRIBUTES:
            arrays |= _arrays(value, f"{name}/") if is_dataclass(value) else {group + name: value}
    return arrays


def _rebuilt(kind: Any, arrays: dict[str, Any], known: dict[str, Any], group: str = "") -> Any:
    def value(name: str, field_type: Any) -> Any:
        if name in known:
            return known[name]
        if is_dataclass(field_type):
            return _rebuilt(field_type, arrays, {}, f"{name}/")
        return arrays[group + name]

    return kind(**{field.name: value(field.name, field.type) for field in fields(kind)})
