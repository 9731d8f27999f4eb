"""Measure speed and memory, and print a Markdown table for each group.

./run python -m benchmarks [GROUP ...]
"""

import argparse
import os
import platform

from benchmarks import (
    against_the_loop,
    daily,
    kernel,
    kinetics,
    library,
    networks,
    pipeline,
    relaxation,
    scale,
    scan,
)
from nested_resetting.version import versions

GROUPS = {
    "kernel": kernel.speed,
    "euler": kernel.bias,
    "library": library.measure,
    "passage": library.passage_bias,
    "loop": against_the_loop.measure,
    "kinetics": kinetics.measure,
    "networks": networks.measure,
    "relaxation": relaxation.measure,
    "pipeline": pipeline.measure,
    "scan": scan.measure,
    "daily": daily.measure,
    "scale": scale.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=list(GROUPS), help=", ".join(GROUPS))
    groups = parser.parse_args().groups
    if unknown := set(groups) - set(GROUPS):
        parser.error(f"there is no group {', '.join(sorted(unknown))}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, {versions('numba')}")
    for name in groups:
        print(f"\n## {name}\n")
        for number, row in enumerate(GROUPS[name]()):
            if not number:
                print(f"| {' | '.join(row)} |\n{'|---' * len(row)}|")
            print(f"| {' | '.join(row.values())} |", flush=True)


if __name__ == "__main__":
    main()
