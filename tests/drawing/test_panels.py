"""Each panel draws the columns that its axes name, and marks the values that are not trusted."""

from importlib import import_module

import numpy as np
import pytest
from matplotlib.figure import Figure

from nested_resetting import Network
from nested_resetting.drawing.style import LOOKS, in_error_bars
from nested_resetting.storage.tables import rows_where, table
from nested_resetting.studies.network.figures.distributions import draw_distributions
from nested_resetting.studies.network.tables import evaluate, solve
from planted import are_among, points_in
from studies_in_process import tables_of


def excess(rows):
    least = [rows["simulated"][rows["target"] == target].min() for target in rows["target"]]
    return 100 * (rows["simulated"] / least - 1)


def visible(rows):
    """A density's line ends below the axis."""
    return np.where(rows["exact"] > 1e-5, rows["exact"], np.nan)


SIGMAS = in_error_bars
PARTICLES = [("rt", "x1"), ("rt", "x2"), ("rt", "x3")]


def realisation(name):
    return [*((name, *xy) for xy in PARTICLES), (f"{name}_resets", "rt", "landing")]


# For each panel of a figure, the table, x and y of what it must draw. An x of None is free.
PANELS = {
    "paper.fig1_steady_state": [
        [("density", "x", "simulated"), ("density_exact", "x", visible)],
        [("variance", "n", "simulated"), ("moments_exact", "n", "variance")],
        [("excess_kurtosis", "n", "simulated"), ("moments_exact", "n", "excess_kurtosis")],
    ],
    "paper.fig2_mapping": [[*realisation("one_lineage"), ("one_lineage", "rt", "chi")]],
    "paper.figS1_trajectory": [realisation("one_lineage"), [("one_lineage", "rt", "chi")]],
    "paper.figS2_two_trajectories": [
        realisation("two_lineages"),
        [("two_lineages", "rt", y) for y in ("chi", "chi_bar")]
        + [("two_lineages_parting", "rt", "x")],
    ],
    "paper.fig3_correlations": [
        [("correlation_decay", "j", lambda rows: rows["log_correlation"] / np.log(10))],
        [("correlation_lengths", "n", "length")],
    ],
    "paper.figS4_convergence": [[], [], [("convergence", "rt", y) for y in ("mse", "fit")]],
    "paper.extra_correlation_range": [
        [("window_lengths", "n", "length"), ("window_lengths", None, "limit")],
        [(name, "scaled_j", "correlation") for name in ("collapse", "collapse_limit")],
    ],
    "dynamics.dynamics": [
        [("relaxation_variance", "rt", "simulated"), ("relaxation_variance_exact", "rt", "exact")],
        [("relaxation_density", "x", "simulated"), ("relaxation_density_exact", "x", visible)],
        [("lagged", "r_lag", "simulated"), ("lagged_exact", "r_lag", "exact")],
    ],
    "dynamics.approach": [
        [("accumulation", "x", "simulated"), ("accumulation_exact", "x", "exact")],
        [("front", "n", "simulated"), ("front", "n", "exact"), ("front_exact", "n", "steady")],
        [("growth", "t", "simulated"), ("growth_exact", "t", "exact")],
    ],
    "outlook.first_passage": [
        [("passage", "n", "simulated")],
        [("passage", "n", excess)],
        [
            ("passage_rates", "rate", "simulated"),
            ("passage_rates_exact", "rate", "exact"),
            ("passage_optima", "rate", "time"),
        ],
        [("passage_tail", "rt", "simulated")],
    ],
    "outlook.extremes": [
        [("maximum_density", "x", "simulated")],
        [("maximum_tail", "x", y) for y in ("simulated", "lower", "upper")],
        [("maximum", "length", y) for y in ("simulated", "independent")]
        + [("maximum_pair", None, "exact")],
        [("holders", "n", "simulated")],
    ],
    "outlook.entropy_production": [
        [("entropy_by_length", "length", y) for y in ("simulated", "exact")],
        [("entropy_by_noise", "noise", "simulated"), ("entropy_by_noise_exact", "noise", "exact")],
        [("entropy_by_length", "length", SIGMAS)],
        [("entropy_by_noise", "noise", SIGMAS)],
    ],
    "outlook.information": [
        [(name, "n", "simulated"), (f"{name}_exact", "n", "exact")]
        for name in ("information", "reach", "mistakes")
    ],
    "network.network": [
        *[[]] * 4,  # the graph, the map and their colour bars have a test of their own
        [("nodes", None, "variance"), ("variance", None, "simulated")],
        [("variance", "exact", SIGMAS)],
        [("correlations", "exact", SIGMAS)],
    ],
}
FOLDERS = {"paper": "tables", "network": "networks/feedback"}


def drawn(name, request):
    study, figure = name.split(".")
    project = request.getfixturevalue("finished" if study == "paper" else "beyond")
    tables = tables_of(project, FOLDERS.get(study, study))
    return import_module(f"nested_resetting.studies.{study}.figures.{figure}").draw(tables), tables


@pytest.mark.parametrize("name", PANELS)
def test_each_panel_draws_its_columns(name, request):
    figure, tables = drawn(name, request)
    for axes, contents in zip(figure.axes, PANELS[name], strict=False):
        for source, across, up in contents:
            rows, points = tables[source], points_in(axes)
            x, y = rows.get(across), up(rows) if callable(up) else rows[up]
            assert are_among(points, x, y).all(), (source, up)
            assert not are_among(points, x, 1.001 * y + 1e-6).all()
            if up in ("simulated", "mse", SIGMAS):
                trusted = rows["trusted"] == 1
                assert are_among(points_in(axes, crosses=True), x, y)[~trusted].all()
                assert are_among(points_in(axes, crosses=False), x, y)[trusted].all()
                if up is not SIGMAS:
                    assert are_among(points, x, y + rows["error"])[trusted].all()


@pytest.mark.parametrize(
    ("name", "source", "suffixes"),
    [
        ("fig2_mapping", "one_lineage", [""]),
        ("figS1_trajectory", "one_lineage", [""]),
        ("figS2_two_trajectories", "two_lineages", ["", "_bar"]),
    ],
)
def test_the_carrier_changes_at_the_very_time_of_its_reset(name, source, suffixes, request):
    figure, tables = drawn(f"paper.{name}", request)
    steps = [line for line in figure.axes[-1].lines if line.get_drawstyle() == "steps-post"]
    for line, suffix in zip(steps, suffixes, strict=True):
        times, carriers = line.get_xydata().T
        resets = rows_where(tables[f"{source}_resets"], **{f"on_chi{suffix}": 1})
        assert times[1:][np.diff(carriers) != 0].tolist() == resets["rt"].tolist()
        shown = carriers[np.searchsorted(times, tables[source]["rt"], side="right") - 1]
        assert shown.tolist() == tables[source][f"eta{suffix}"].tolist()


def test_the_heatmaps_show_each_pair_in_its_place(request):
    figure, tables = drawn("paper.figS4_convergence", request)
    pairs = tables["correlations"]
    simulated, exact, difference = (figure.axes[k].images[0] for k in (0, 1, 3))
    assert simulated.get_clim() == exact.get_clim()
    sigmas = np.where(pairs["trusted"] == 1, SIGMAS(pairs), np.nan)
    for image, values in zip(
        (simulated, exact, difference), (pairs["simulated"], pairs["exact"], sigmas), strict=True
    ):
        shown = image.get_array().filled(np.nan)[pairs["j"] - 1, pairs["n"] - 1]
        np.testing.assert_allclose(shown, values)


def test_the_walkers_stand_on_their_sites(request):
    figure, tables = drawn("paper.figS3_random_walk", request)
    for panel, walker, site in zip(*tables["walkers"].values(), strict=True):
        texts = figure.axes["ab".index(panel)].texts
        assert site in [
            text.get_position()[0] for text in texts if text.get_text() == f"${walker}$"
        ]


def test_a_networks_graph_shows_variances_and_its_map_shows_correlations(request):
    figure, tables = drawn("network.network", request)
    (dots,) = (each for each in figure.axes[0].collections if each.get_array() is not None)
    assert dots.get_array().tolist() == tables["nodes"]["variance"].tolist()
    expected = tables["correlation_map"]["exact"].reshape(3, 3)
    shown = figure.axes[2].images[0].get_array().filled(1.0)
    np.testing.assert_allclose(shown, expected)


@pytest.mark.parametrize("with_pairs", [False, True])
def test_a_large_networks_histograms_count_what_their_axes_name(with_pairs):
    network = Network([(k, k // 2 or "source", 1 + k % 3) for k in range(1, 13)])
    tables = evaluate(network, **solve(network))
    pairs, nodes = tables["correlation_map"], tables["nodes"]
    if not with_pairs:
        tables["correlation_map"] = rows_where(pairs, row=-1)
    second = (
        pairs["exact"][pairs["row"] < pairs["column"]] if with_pairs else nodes["excess_kurtosis"]
    )
    variances, other, by_depth = draw_distributions(tables).axes
    assert ("correlation" if with_pairs else "excess kurtosis") in other.get_xlabel()
    for axes, values in ((variances, nodes["variance"]), (other, second)):
        counts, edges, _ = axes.patches[0].get_data()
        assert (edges[0], edges[-1]) == pytest.approx((values.min(), values.max()))
        assert counts.tolist() == np.histogram(values, edges)[0].tolist()
    for depth, bar in enumerate(by_depth.containers[0], 1):
        own = nodes["variance"][nodes["depth"] == depth]
        assert (bar.get_y(), bar.get_height()) == pytest.approx((own.min(), np.ptp(own)))


def test_the_column_trusted_is_optional_in_a_users_table():
    axes, rows = Figure().subplots(), table(simulated=[1.0, 2.0], error=0.1)
    LOOKS[0].symbols(axes, [1, 2], rows)
    assert not len(points_in(axes, crosses=True))
    LOOKS[0].symbols(axes, [1, 2], rows | table(trusted=[1, 0]))
    assert points_in(axes, crosses=True).tolist() == [[2, 2]]
