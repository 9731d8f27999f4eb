"""The versions that made a pooled result, whose seeds may have been simulated years apart."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

BY_SEED = "by_seed"


def of_all_seeds(parts: Sequence[tuple[Sequence[int], Mapping[str, Any]]]) -> dict[str, Any]:
    """One record of versions from those of several parts, each of which comes with its seeds.

    If the seeds differ in an entry, it names all values, as in "2.0.1, 2.4.6". The further entry
    "by_seed" then tells which seeds had which, as in {"numpy": {"2.0.1": [1], "2.4.6": [2, 3]}}.
    """
    seeds_by_text: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    record: dict[str, Any] = {}
    for seeds, versions in parts:
        for name, value in versions.items():
            if isinstance(value, str):
                for text, own in versions.get(BY_SEED, {}).get(name, {value: seeds}).items():
                    seeds_by_text[name][text] += own
                record[name] = listed(seeds_by_text[name])
            elif isinstance(value, dict) and name != BY_SEED:  # the digests of modules and files
                record[name] = dict(sorted((value | record.get(name, {})).items()))
            elif name != BY_SEED:
                record.setdefault(name, value)
    differing = {name: dict(each) for name, each in seeds_by_text.items() if len(each) > 1}
    return record | ({BY_SEED: differing} if differing else {})


def listed(versions: Iterable[str]) -> str:
    """The distinct versions as one text. Each of those given may be such a list already."""
    return ", ".join(sorted({each for text in versions for each in text.split(", ")}))
