import numpy as np
import pytest

from models import SOURCES, trace_lineages
from nested_resetting import Chain
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.studies.paper.tables import mapping


def test_a_lineage_follows_the_last_reset_before_each_handover():
    copier = np.array([1, 2, 1, 3, 2, 1])
    times = np.arange(1.0, 7)
    path = Trajectory(np.array([0.0, 7.0]), np.zeros((3, 2)), times, copier, copier - 1, 10 * times)
    steps, landings = path.trace(3, np.array([7.0, 3.5]))
    np.testing.assert_equal(steps, [[1, 2, 4], [np.nan] * 3])
    assert landings[0].tolist() == [10, 20, 40]
    np.testing.assert_equal(path.trace(2, np.array([7.0]))[0], [[3, 5, np.nan]])


@pytest.mark.parametrize("seed", range(40))
def test_for_any_seed_the_window_shows_a_shared_path_that_parts(seed):
    chain = Chain(3, 1.0, 10.0 ** (seed % 7 - 3), SOURCES[seed % len(SOURCES)])
    tables = mapping.tabulate(trace_lineages(chain, 1, seed))
    paths, (parting,) = tables["two_lineages"], tables["two_lineages_parting"]["rt"]
    before = paths["rt"] < parting
    assert np.array_equal(paths["chi"][before], paths["chi_bar"][before])
    assert np.all(paths["chi"][~before] != paths["chi_bar"][~before])
    assert np.mean(before & (paths["eta"] > 0)) > 0.1
    assert np.mean(~before) > 0.1
    assert (paths["chi"][-1], paths["chi_bar"][-1]) == (paths["x3"][-1], paths["x2"][-1])
    one = tables["one_lineage"]
    assert np.all(np.diff(one["eta"]) >= 0)
    assert np.bincount(one["eta"]).min() > 20
    assert np.abs(np.diff(one["chi"])).max() < 6 * chain.decay_length * np.sqrt(2 * 0.01)
