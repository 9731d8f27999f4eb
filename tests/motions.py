"""Motions and jumps as a user would write them, and tests of samples."""

import numpy as np

from nested_resetting import Network, Normal

EDGES = [("a", "source", 1), ("b", "a", 2), ("c", "b", 0.5), ("a", "c", 0.25), ("c", "a", 1)]


def loop(**changes):
    """Three nodes with a cycle, unequal rates and unequal D, unless the motion is a user's."""
    diffusion = 1 if hasattr(changes.get("motion"), "step") else {"a": 1, "b": 0.5, "c": 2}
    return Network(EDGES, **{"diffusion": diffusion, "source": Normal(1, 1.5)} | changes)


class Age:
    """The position is the time since the lineage left the source, which shows the ancestry."""

    def step(self, state, dt, rng):
        return state + dt


class RunAndTumble:
    speed, flips = 2.0, 1.5

    def start(self, x, rng):
        return np.column_stack([x, rng.choice([-self.speed, self.speed], len(x))])

    def step(self, state, dt, rng):
        (x, velocity), left = state.T.copy(), dt
        while left.any():
            run = np.minimum(left, rng.exponential(1 / self.flips, len(dt)))
            x += velocity * run
            velocity[run < left] *= -1
            left = left - run
        return np.column_stack([x, velocity])


class InSpace:
    def start(self, x, rng):
        return np.column_stack([x, 0 * x, 0 * x])

    def step(self, state, dt, rng):
        return state + np.sqrt(2 * dt)[:, None] * rng.standard_normal(state.shape)


class KeepsHeading:
    def land(self, own, other, rng):
        return np.column_stack([other[:, 0], own[:, 1]])


class Hesitant:
    """A jump that depends on both positions, and on chance."""

    def land(self, own, other, rng):
        return np.where(rng.random(len(own)) < 1 / (1 + (other - own) ** 2), other, own)


def sigmas(values, expected):
    """By how many standard errors the means along the first axis differ from the expected ones."""
    errors = values.std(axis=0) / np.sqrt(len(values))
    return np.max(np.abs(values.mean(axis=0) - expected) / errors)


def sigmas_apart(first, second):
    """Likewise for two samples of positions, in bounded statistics of all nodes and all pairs."""

    def waves(x):
        i, k = np.triu_indices(x.shape[1], 1)
        return np.hstack([np.cos(x / 2), np.sin(x / 2), np.cos(x[:, i] - x[:, k])])

    a, b = waves(first), waves(second)
    errors = np.sqrt(a.var(axis=0) / len(a) + b.var(axis=0) / len(b)) + 1e-9  # some are constant
    return np.max(np.abs(a.mean(axis=0) - b.mean(axis=0)) / errors)
