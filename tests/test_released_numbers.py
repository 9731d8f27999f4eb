"""A seed keeps its numbers, on every path through the four functions that simulate.

data/released_numbers.json has what the last release gave for each case. Write a case anew only if
the changelog names its path. To pin a new path, add a case, and add the line that its failure
prints to that file.
"""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

from motions import Hesitant, InSpace, RunAndTumble
from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Network,
    Normal,
    Pareto,
    Partial,
    Periodic,
    Point,
    Shared,
    Sites,
    Stable,
    Uniform,
)
from nested_resetting.calls import Call
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation import first_passage, sample, simulate, trajectory
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.simulation.reproduction import observe

RELEASED = json.loads((Path(__file__).parent / "data/released_numbers.json").read_text())
SEED = 2**40 + 7  # both of its 32-bit words count


def chain(length=5, source=Normal(0.25, 0.5), **changes):  # noqa: B008
    return Chain(length, 0.75, 1.25, source, **changes)


def loop(**changes):
    """Cycles, unequal rates and D, edges in no order, and a last node that nobody copies."""
    edges = [
        ("m", "source", 1),
        ("z", "m", 2),
        ("c", "z", 0.5),
        ("m", "c", 0.25),
        ("a", "c", 1.5),
        ("c", "m", 1),
        ("z", "source", 0.125),
        ("c", "source", 0.75),
    ]
    given = {"diffusion": {"m": 1, "z": 0.5, "c": 2, "a": 0.25}, "source": Uniform(-1, 0.5)}
    return Network(edges, **given | changes)


def ring(size, **changes):
    """All edges have one rate, and each node has two of them."""
    edges = [(n, (n + step) % size, 1) for n in range(size) for step in (1, -1) if n or step > 0]
    return Network([*edges, (0, "source", 1)], **changes)


def star(size):
    return Network([(0, "source", 1), *((n, 0, 1 + n % 3) for n in range(1, size))])


MODELS = {
    "chain": chain(),
    "point": chain(source=Point(-0.5)),
    "sites": chain(source=Sites([-2, 0.5, 1], [1, 3, 2])),
    "noisy chain": chain(copy_noise=0.3),
    "loop": loop(),
    "noisy loop": loop(copy_noise=0.3),
    "ring": ring(4),
    "the paper's law by other names": chain(motion=Stable(2), clock=Gamma(1)),
}
OTHERS = {
    "drift": chain(motion=Brownian(drift=0.5)),
    "gamma": chain(clock=Gamma(3)),
    "periodic": chain(clock=Periodic()),
    "pareto": chain(clock=Pareto(3.5), source=Sites([-2, 0.5, 1], [1, 3, 2])),
    "drifting loop": loop(motion=Brownian(drift=0.25), clock=Gamma(0.5), copy_noise=0.3),
    "periodic ring": ring(4, clock=Periodic()),
    "partial": loop(jump=Partial(0.4), copy_noise=0.3),
    "shared": chain(clock=Shared()),
    "several sources": loop(source={"m": Point(1), "z": Normal(0, 1), "c": Uniform(-2, 0)}),
}
WATCHED_AT_INTERVALS = {
    "trap": loop(motion=Brownian(0.25, 0.3)),
    "flight": loop(motion=Stable(1.5), diffusion=0.75, clock=Pareto(2.5)),
    "tumbling": Chain(5, 1, 1.25, Normal(0.25, 0.5), motion=RunAndTumble()),
    "in space": loop(motion=InSpace(), diffusion=1, clock=Gamma(2)),
}
ALL = MODELS | OTHERS | WATCHED_AT_INTERVALS
SECOND = {"chain_length": 4, "targets": [1, 2], "trials": 1000}
CASES = {}


def case(name, function, *arguments, **options):
    CASES[f"{function.__name__}: {name}"] = lambda: function(*arguments, seed=SEED, **options)


for name, model in ALL.items():
    few = [model.nodes[2], model.nodes[0]]
    case(name, sample, model, 200)
    case(f"{name}, some nodes", sample, model, 200, nodes=few)
    case(f"{name}, one time", sample, model, 100, time=1.5)
    case(f"{name}, times and nodes", sample, model, 100, time=[4, 0, 0.5], nodes=few)
    case(name, trajectory, model, 20.2, interval=0.5)
    case(f"{name}, interval", first_passage, model, 1.5, 100, interval=0.3)
    case(
        f"{name}, interval, no jumps", first_passage, model, 1, 100, jumps_count=False, interval=0.3
    )
    case(f"{name}, interval, first", first_passage, model, 1.5, 100, interval=0.3, until="first")
for name, model in (MODELS | OTHERS).items():
    few = [model.nodes[2], model.nodes[0]]
    case(name, first_passage, model, 1.5, 100)
    case(f"{name}, no jumps", first_passage, model, -1, 100, jumps_count=False)
    case(f"{name}, cut off", first_passage, model, 2, 100, nodes=few, max_time=3)
    case(f"{name}, first", first_passage, model, 2, 100, until="first")
for name in ("chain", "noisy loop", "shared", "tumbling"):
    case(f"{name}, back to the start", sample, ALL[name], 50_000, time=30)
case("stiff trap", sample, chain(40, motion=Brownian(trap=9)), 200)
case("a user's jump", sample, loop(jump=Hesitant()), 100, time=[1, 2])
case("a user's jump", first_passage, loop(jump=Hesitant()), 1.5, 100)
for name, model in MODELS.items():
    case(name, simulate, model, 2e3)

# Each of these calls takes several blocks, and draws its random numbers several times in a block.
for name in ("chain", "noisy loop", "gamma", "drifting loop"):
    case(f"{name}, blocks", sample, ALL[name], 400_000 if name in MODELS else 30_000)
    case(f"{name}, blocks in time", sample, ALL[name], 9000, time=[6, 1])
    case(f"{name}, blocks", trajectory, ALL[name], 3e4, interval=0.7)
    case(f"{name}, long intervals", trajectory, ALL[name], 5e4, interval=2e4)
    case(f"{name}, blocks", first_passage, ALL[name], 2, 40_000 if name in MODELS else 9000)
case("flight, over 64 blocks", sample, chain(64, motion=Stable(1.5)), 40_000)
case("trap, blocks", first_passage, ALL["trap"], 1.5, 9000, interval=0.3)
case("chain, streams", simulate, chain(), 4e5)
case("loop, lags", simulate, loop(), 1e5, lags=[0.5, 2])
case("near pairs", simulate, chain(40), 2e3, max_separation=3)
case("anchors", simulate, star(1030), 50)
case("many equal edges", trajectory, chain(2100), 2, interval=1)
# The workflow has two further paths, which the stored files of test_storage.py do not take.
case("backward", carry_out, Experiment(loop(), 1e4, lags=[0.5], backward=True))
case("backward, blocks", carry_out, Experiment(chain(32), 2e4, lags=[0.8], backward=True))
case("second", observe, Call.of("outlook.second_simulation.simulate", **SECOND))


def arrays_of(result):
    if isinstance(result, np.ndarray):
        return [result]
    if hasattr(result, "arrays"):
        return list(result.arrays.values())
    if hasattr(result, "sums"):
        return [*asdict(result.sums).values(), *asdict(result.trajectory).values()]
    jumps = [np.unique(names, return_inverse=True)[1] for names in (result.copier, result.copied)]
    return [result.times, result.positions, result.reset_times, result.landings, *jumps]


def signature(result):
    """The count of the numbers, and two means of a bounded function of them.

    The weights of the second mean differ from place to place, so the order counts too. Unlike a
    checksum of the bits, these means allow for the rounding by which two machines differ.
    """
    values = np.concatenate([np.ravel(array) for array in arrays_of(result)]).astype(float)
    bounded = np.sin(3 * np.arcsinh(values.clip(-1e300, 1e300)))
    return [len(values), bounded.mean(), (bounded * np.cos(np.arange(len(values)))).mean()]


@pytest.mark.filterwarnings("ignore:this run is too short")
@pytest.mark.parametrize("name", CASES)
def test_a_seed_gives_its_released_numbers(name):
    found = signature(CASES[name]())
    line = f"{json.dumps(name)}: {json.dumps(found)}"
    assert found == pytest.approx(RELEASED.get(name, []), rel=0, abs=1e-9), line


def test_no_released_case_has_been_dropped():
    assert set(RELEASED) == set(CASES)
