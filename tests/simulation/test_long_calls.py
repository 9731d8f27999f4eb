import _thread
import threading
import tracemalloc

import numpy as np
import pytest

from models import FEEDBACK
from nested_resetting import Brownian, Chain, Gamma, Network, Partial
from nested_resetting.simulation import first_passage, sample, simulate, trajectory
from nested_resetting.simulation.shared.long_calls import share_out

SLOW = Network([("a", "source", 1e-3), ("a", "b", 1e6), ("b", "a", 1e6)])


@pytest.mark.parametrize(
    "call",
    [
        lambda **options: sample(FEEDBACK, 10_001, 1, **options),
        lambda **options: first_passage(FEEDBACK, 2, 1001, 1, **options),
        lambda **options: simulate(FEEDBACK, 1e5, 1, **options).sums.products,
        lambda **options: sample(Chain(9, jump=Partial(0.5)), 10_001, 1, **options),
        lambda **options: sample(Chain(9), 50_001, 1, time=50, **options),
        lambda **options: first_passage(Chain(3, clock=Gamma(2)), 3, 200_001, 1, **options),
        lambda **options: first_passage(Chain(3), 3, 100_001, 1, interval=0.1, **options),
    ],
    ids=["sample", "first_passage", "simulate", "forward", "to the start", "queued", "at looks"],
)
def test_the_numbers_do_not_depend_on_the_cores(call, capsys):
    assert np.array_equal(call(cores=1), call(progress=True))
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    "call",
    [
        lambda: sample(SLOW, 100, 1),
        lambda: first_passage(Chain(1), 24, 2, 1),
        lambda: simulate(Chain(32), 1e10, 1),
        lambda: sample(Chain(2, jump=Partial(0.5)), 1, 1, time=1e11),
        lambda: first_passage(Chain(1, clock=Gamma(2)), 17, 1, 1),
        lambda: first_passage(Chain(1, 1, 1e-12, motion=Brownian(trap=1)), 7, 1, 1, interval=1),
    ],
    ids=["sample", "first_passage", "simulate", "forward", "queued", "at looks"],
)
def test_ctrl_c_ends_the_work_even_within_one_row(call):
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.5, _thread.interrupt_main).start()
        call()
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize(
    ("cause", "raised"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError, SystemError)]
)
def test_a_ctrl_c_that_numba_has_wrapped_stays_a_ctrl_c(cause, raised):
    def task(advance):
        raise SystemError("returned a result with an exception set") from cause()

    with pytest.raises(raised):
        share_out([task], 1, 1, False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sample(Chain(1000), 10**10, 1), "8e\\+04 GB"),
        (lambda: sample(SLOW, 10**6, 1), "would take about .* (days|years)"),
        (lambda: first_passage(Chain(2), 50, 10, 1), "years.*max_time"),
        (lambda: trajectory(Chain(2), 1e13, 1, 1), "GB of memory"),
        (lambda: sample(Chain(2), 10, 1, cores=0), "cores must be"),
    ],
)
def test_what_cannot_end_is_refused_with_an_estimate(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_sample_takes_its_own_size_and_a_constant():
    sample(Chain(8), 1, 1)
    tracemalloc.start()
    size = sample(Chain(8), 1_000_000, 1, cores=2).nbytes
    assert tracemalloc.get_traced_memory()[1] < size + 4e6
    tracemalloc.stop()
