import numpy as np
import shared


def simulate(scale, offset, length, seed):
    with open(".calls", "a") as calls:
        print(scale, file=calls)
    start = np.loadtxt(offset) + np.loadtxt("more.txt") + shared.SHIFT
    return {"x": start + scale * (seed % 1000) * np.arange(length)}
