"""The scan that one would write by hand: a loop that makes the draws, and a file for each seed.

python plain_scan.py POINTS SEEDS DRAWS
"""

import sys
from pathlib import Path

import h5py
import numpy as np

from nested_resetting import Brownian, Chain
from nested_resetting.simulation import sample


def main(points: int, seeds: int, draws: int) -> None:
    for k, rate in enumerate(np.geomspace(0.1, 10, points)):
        (folder := Path(f"results/{k}")).mkdir(parents=True)
        for seed in range(seeds):
            x = sample(Chain(8, 1.0, rate, motion=Brownian()), draws, (k, seed), cores=1)
            with h5py.File(folder / f"seed{seed}.h5", "w") as file:
                file["squares"] = np.diff(x, axis=1) ** 2


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
