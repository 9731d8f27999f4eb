"""The attributes and arrays of a simulation's HDF5 file. Equal content gives equal bytes."""

import io
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.plain_data import from_json, to_json
from nested_resetting.storage.atomic import PathName, whole_file

FORMAT = "nested-resetting"
FORMAT_VERSION = 3
GENERATOR = "xoshiro256++"  # of the random numbers, unless a file's `versions` name another
REMEDY = "move it away or delete it; the workflow then makes it again"
_LARGE = 10_000_000  # bytes
_SHORT = 64_000  # bytes; a longer attribute, such as a list of many seeds, needs HDF5 1.8's layout


@dataclass
class Content:
    """What a file holds. docs/formats.md describes each part."""

    kind: str
    parameters: dict[str, Any]
    seeds: tuple[int, ...]
    versions: dict[str, Any]
    arrays: dict[str, Any]
    format_version: int = FORMAT_VERSION


def write(path: PathName, content: Content) -> None:
    """Write a whole file. HDF5 writes to memory, where it needs no lock and meets no full disk."""
    image, seeds = io.BytesIO(), np.squeeze(content.seeds)
    with h5py.File(image, "w", libver=("v108", "v108") if seeds.nbytes > _SHORT else None) as file:
        file.attrs.update(
            format=FORMAT,
            format_version=FORMAT_VERSION,
            kind=content.kind,
            parameters=to_json(content.parameters),
            generator=content.versions.get("generator", GENERATOR),
            seed=seeds,
            versions=json.dumps(content.versions),
        )
        for name, array in content.arrays.items():
            _store(file, name, np.asarray(array))
    with whole_file(path) as raw:
        raw.write(image.getbuffer())


def _store(file: h5py.File, name: str, array: np.ndarray) -> None:
    """Store one array. In a large one, chunks of zeros are never written, and take no room."""
    if array.dtype.kind == "U":  # NumPy's text is UTF-32, which HDF5 does not know
        array = np.char.encode(array, "utf-8", "surrogatepass")
        array = array.astype(h5py.string_dtype("utf-8", max(1, array.itemsize)))
    options: dict[str, Any] = {"track_times": False, "fletcher32": array.ndim > 0}
    if not array.size:  # h5repack would take the array's shape for its chunks, and fail
        options |= {"chunks": (1,) * array.ndim, "maxshape": (None,) * array.ndim}
    if array.nbytes < _LARGE:
        file.create_dataset(name, data=array, **options)
        return
    dataset = file.create_dataset(name, array.shape, array.dtype, **options)
    for chunk in dataset.iter_chunks():
        if np.frombuffer(array[chunk].tobytes(), np.uint8).any():
            dataset[chunk] = array[chunk]


def read(path: PathName, with_arrays: bool = True) -> Content:
    """The content of a file, in the layout of its own format."""
    arrays: dict[str, Any] = {}

    def collect(name: str, item: object) -> None:
        if isinstance(item, h5py.Dataset):
            arrays[name] = _value_of(item)

    if not os.path.isfile(path):
        raise InputError(f"{path}: there is no such file")
    with open(path, "rb") as raw:
        try:
            with h5py.File(raw, "r") as file:
                attributes = dict(file.attrs)
                _check_format(path, attributes)
                if with_arrays:
                    file.visititems(collect)
            kind, parameters = attributes["kind"], from_json(attributes["parameters"])
            seeds, versions = np.ravel(attributes["seed"]), json.loads(attributes["versions"])
        except InputError:
            raise
        except (OSError, RuntimeError, KeyError, TypeError, ValueError, OverflowError) as error:
            cause = "is truncated, damaged or not an HDF5 file"
            raise InputError(f"{path} {cause} ({error}): {REMEDY}") from None
    version = int(attributes["format_version"])
    return Content(kind, parameters, tuple(seeds.tolist()), versions, arrays, version)


def _value_of(dataset: h5py.Dataset) -> Any:
    """The array that `_store` was given. A single number or text comes as Python's own type."""
    array = dataset[...]
    if (text := h5py.check_string_dtype(dataset.dtype)) and text.encoding == "utf-8":
        decoded = [each.decode("utf-8", "surrogatepass") for each in array.flat]
        array = np.array(decoded, str).reshape(array.shape)
    return array if array.ndim or array.dtype.names else array.item()


def _check_format(path: PathName, attributes: Mapping[str, Any]) -> None:
    version = attributes.get("format_version")
    if str(attributes.get("format")) != FORMAT or not isinstance(version, np.integer):
        raise InputError(f"{path} was not written by nested-resetting: {REMEDY}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to {FORMAT_VERSION}: "
            f"upgrade nested-resetting, or else {REMEDY}"
        )
