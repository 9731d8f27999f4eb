import itertools
import json
import warnings
from importlib import import_module

import matplotlib.style
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text
from PIL import Image

from models import approaching, relax, trace_lineages
from nested_resetting import Chain, Network
from nested_resetting.drawing.publishing import STYLE_SHEET
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.storage.tables import read_table, read_tables, write_table
from nested_resetting.studies.dynamics import tables as dynamics
from nested_resetting.studies.dynamics.approach import tables as approach
from nested_resetting.studies.network import tables as network
from nested_resetting.studies.paper.tables import correlation_length, mapping
from nested_resetting.studies.paper.tables.comparison import compare
from nested_resetting.studies.paper.tables.convergence import fit_convergence
from nested_resetting.studies.paper.tables.theory import evaluate
from project import FIGURES
from tools.configured import Configured

SHORT = {"seeds": 1, "resets_per_particle": 1e3}
CONFIGS = {
    "default": {"simulation": {"seeds": 1, "resets_per_particle": 1e5}},
    "slow pair": {
        "model": {"reset_rate": 1e-3, "source": {"kind": "uniform", "low": -20, "high": 300}},
        "simulation": SHORT | {"chain_lengths": 2},
        "analysis": {"particles": 1, "fit_window": [1, 2]},
    },
    "fast and long": {
        "model": {"reset_rate": 1e3, "source": {"kind": "sites", "positions": [10, 10.5]}},
        "simulation": SHORT | {"chain_lengths": [1, 100, 2000]},
        "analysis": {"particles": [1, 3, 10, 30, 100, 300, 1000, 10000], "fit_window": [50, 2000]},
    },
}
ODD_NAMES = [
    "$x_1$",
    "a_b^c",
    "=1+1",
    "007",
    "NA",
    "Zoë & <b>",
    r"\frac",
    "a very long name indeed",
]


@pytest.fixture(autouse=True)
def house_style():
    with matplotlib.style.context(["default", STYLE_SHEET]):
        yield


def paper_tables(config):
    study = Configured(**config)
    chain, analysis = study.chain, study.settings["analysis"]
    runs = [carry_out(plan, seed=1) for plan in study.chains()]
    return (
        evaluate(chain, study.lengths)
        | compare(runs)
        | fit_convergence(runs[-1:])
        | correlation_length.tabulate(chain, analysis)
        | mapping.tabulate(trace_lineages(chain, 100, seed=1))
    )


def drawn(name, tables, folder):
    """From the tables as they come back from disk."""
    for key, table in tables.items():
        write_table(folder / key, table)
    study = name if name in ("network", "dynamics") else "paper" if name in FIGURES else "outlook"
    study = "dynamics" if name == "approach" else study
    module = import_module(f"nested_resetting.studies.{study}.figures.{name}")
    figure = module.draw({key: read_table(folder / key) for key in tables})
    FigureCanvasAgg(figure)
    figure.draw_without_rendering()
    return figure


def lettering(figure):
    """The texts that are really drawn, which leaves out the labels of unused ticks."""
    seen, draw = {}, Text.draw
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, to: (seen.setdefault(text), draw(text, to)))
        figure.set_layout_engine("none")
        figure.draw_without_rendering()
    return [text for text in seen if text.get_visible() and text.get_text()]


def faults(figure):
    texts, page = lettering(figure), figure.bbox.padded(0.5)
    boxes = {text: Text.get_window_extent(text).padded(-0.5) for text in texts}
    found = [f"small: {text}" for text in texts if text.get_fontsize() < 8]
    found += [f"thin: {line}" for line in figure.findobj(Line2D) if 0 < line.get_linewidth() < 0.5]
    found += [
        f"clipped: {text}"
        for text, box in boxes.items()
        if not (page.contains(*box.min) and page.contains(*box.max))
    ]
    found += [
        f"overlap: {one}, {other}"
        for one, other in itertools.combinations(texts, 2)
        if boxes[one].overlaps(boxes[other])
    ]
    if round(2.54 * figure.get_figwidth(), 2) not in (8.6, 17.8):
        found.append("neither one column wide nor two")
    return found


@pytest.mark.parametrize(
    "config", ["default", *(pytest.param(c, marks=pytest.mark.slow) for c in list(CONFIGS)[1:])]
)
def test_the_figures_are_fit_to_print_for_any_valid_config(config, tmp_path):
    tables = paper_tables(CONFIGS[config])
    for name, panels in zip(FIGURES, (3, 2, 2, 3, 3, 2, 4, 2), strict=True):
        figure = drawn(name, tables, tmp_path)
        assert not faults(figure), name
        labels = {text.get_text()[:3] for text in lettering(figure)}
        assert labels >= {f"({letter})" for letter in "abcd"[:panels]}, name


@pytest.mark.parametrize(
    "names", [ODD_NAMES, ["only"], *([f"n{k}" for k in range(n)] for n in (30, 300))], ids=len
)
def test_a_network_is_drawn_with_its_names_as_plain_text(names, tmp_path):
    parents = ["source", *(names[k // 2] for k in range(len(names) - 1))]
    model = Network([(node, parent, 1) for node, parent in zip(names, parents, strict=True)])
    tables = network.evaluate(model, **network.solve(model))
    assert not faults(drawn("network", tables, tmp_path))
    tables |= network.compare(
        model, carry_out(Experiment(model, 1e3, lags=[1]), seed=1), **network.solve(model)
    )
    figure = drawn("network", tables, tmp_path)
    assert not faults(figure)
    named = [text for text in lettering(figure) if text.get_text() in names]
    assert not any(text.get_parse_math() for text in named)
    if len(names) < 20:
        assert {text.get_text() for text in named} == {name for name in names if len(name) < 19}


@pytest.mark.parametrize("name", ["first_passage", "extremes", "entropy_production", "information"])
def test_the_figures_of_the_outlook_are_fit_to_print(name, beyond, tmp_path):
    tables = read_tables((beyond / "results/outlook").glob("*.csv"))
    assert not faults(drawn(name, tables, tmp_path))


def test_names_that_the_fonts_lack_or_that_shorten_alike_stay_apart(tmp_path, capsys):
    names = [
        "東京",
        "大阪",
        "Kyoto 京都",
        "#1",
        *(f"a long name, {k}, that ends alike" for k in "ab"),
    ]
    model = Network([(name, "source", 1) for name in names])
    with warnings.catch_warnings(action="error"):  # Matplotlib warns of a missing glyph
        figure = drawn("network", network.evaluate(model, **network.solve(model)), tmp_path)
    labels = [label.get_text() for label in figure.axes[2].get_yticklabels()]
    assert labels == ["…#1", "#2", "Kyoto… #3", "#1", "a long name… #5", "a long name… #6"]
    assert "lack characters in 3 node names" in capsys.readouterr().err


def test_the_dynamics_figure_is_fit_to_print(tmp_path):
    run = carry_out(Experiment(Chain(8), 1e4, lags=range(1, 13)), seed=1)
    assert not faults(drawn("dynamics", dynamics.tabulate(relax(Chain(8), 50, 1), run), tmp_path))


@pytest.mark.parametrize("name", FIGURES)
def test_the_files_embed_their_fonts_and_say_what_made_them(finished, name):
    pdf = (finished / f"figures/{name}.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf and b"/CreationDate" not in pdf
    with Image.open(finished / f"figures/{name}.png") as image:
        made_by = json.loads(image.info["Description"])
    assert made_by["versions"]["matplotlib"] == matplotlib.__version__
    assert b'"versions"' in pdf
    if name != "figS3_random_walk":  # a schematic has no parameters
        assert made_by["parameters"]["model"]["source"]["mean"] == 1.5


def test_a_large_network_is_drawn_as_distributions_and_says_what_is_left_out(tmp_path):
    model = Network([(k, k // 2 or "source", 1 + k % 3) for k in range(1, 6001)])
    figure = drawn("network", network.evaluate(model, **network.solve(model)), tmp_path)
    assert not faults(figure) and "Left out at this size" in figure.get_suptitle()


def test_among_many_edges_those_that_go_one_way_have_arrowheads(tmp_path):
    tree = [(k, k // 2 or "source", 1) for k in range(1, 151)]
    model = Network([*tree, (1, 2, 1)])
    figure = drawn("network", network.evaluate(model, **network.solve(model)), tmp_path)
    (heads,) = figure.axes[0].findobj(PolyCollection)
    assert len(heads.get_paths()) == 148


@pytest.mark.parametrize("rates", [[1.0] * 8, [3e-3, 1e-4], [1.0, 20.0] * 16])
def test_the_figure_of_the_approach_is_fit_to_print(rates, tmp_path):
    tables = approach.tabulate(approaching(Chain(len(rates)), rates, 320))
    assert not faults(drawn("approach", tables, tmp_path))
