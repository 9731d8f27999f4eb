import pytest
import yaml
from jsonschema import Draft202012Validator

from nested_resetting import Normal, Point, Sites, Uniform
from nested_resetting.pipeline.configuration.schema import schema
from nested_resetting.pipeline.configuration.settings import default_settings
from nested_resetting.pipeline.configuration.to_yaml import as_yaml
from project import ROOT
from tools.configured import Configured
from tools.schema import FOR_EDITORS

CLEAN = """\
model:
  reset_rate: 2.5  # Schrödinger
  source: {kind: normal, mean: 0, std: 2}
simulation:
  seeds: [10]
  resets_per_particle: 1000000
"""
AS_TYPED = {
    **{
        form: CLEAN.replace("1000000", form).encode()
        for form in ("1e6", "1.0e6", "1E+06", "1_000_000", "'1e6'")
    },
    "quoted": CLEAN.replace("2.5", '"2.5"').encode(),
    "leading zero": CLEAN.replace("[10]", "[010]").encode(),
    "single number": CLEAN.replace("[10]", "10").encode(),
    "range": CLEAN.replace("[10]", "10..10").encode(),
    "letter case": CLEAN.replace("normal", "Normal").encode(),
    "no mean": CLEAN.replace("mean: 0, ", "").encode(),
    "empty section": f"{CLEAN}analysis:\n".encode(),
    "BOM": CLEAN.encode("utf-8-sig"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "Latin-1": CLEAN.encode("latin-1"),
}


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(*contents, **overrides):
        paths = [tmp_path / name for name in ("config.yaml", "overlay.yaml")[: len(contents)]]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Configured(*paths, **overrides)

    return load


def test_the_shipped_file_holds_the_defaults_and_explains_every_key():
    assert Configured(ROOT / "config.yaml").settings == default_settings()
    lines = (ROOT / "config.yaml").read_text().splitlines()
    shipped = yaml.safe_load("\n".join(lines))
    assert set(shipped) == set(default_settings())
    for name, section in default_settings().items():
        assert list(shipped[name]) == list(section)
        for key in shipped[name]:
            place = next(k for k, line in enumerate(lines) if line.startswith(f"  {key}:"))
            assert "#" in lines[place] or lines[place - 1].lstrip().startswith("#")


@pytest.mark.parametrize(
    "name", ["config.yaml", "examples/networks.yaml", "examples/high_precision.yaml"]
)
def test_an_editor_finds_no_fault_in_the_shipped_files_and_does_in_a_wrong_one(name):
    Draft202012Validator.check_schema(schema())
    validator, settings = Draft202012Validator(schema()), yaml.safe_load((ROOT / name).read_text())
    validator.validate(settings)
    for wrong in (
        {"reset_rate": -1},
        {"reset_rate": "fast"},
        {"rate": 1},
        {"source": {"kind": "x"}},
    ):
        assert not validator.is_valid(settings | {"model": wrong})


@pytest.mark.parametrize("form", AS_TYPED)
def test_any_way_of_typing_gives_the_same_settings(study, form):
    settings = study(AS_TYPED[form]).settings
    assert settings == study(CLEAN).settings
    assert [settings["simulation"][key] for key in ("resets_per_particle", "seeds")] == [1e6, [10]]


EVERY_KEY = """
model: {diffusion: 2, reset_rate: 0.5, source: {kind: sites, positions: [-1, 2], weights: [2, 1]}}
simulation: {chain_lengths: [2, 3], seeds: 3..5, resets_per_particle: 1e4, max_separation: 1}
analysis: {particles: [1, 2], fit_window: [5, 9]}
figures: {dpi: 70, formats: [eps], style: n.csv}
dynamics: {chain_length: 2, reset_rates: [1, 0.5]}
outlook: {chain_length: 5, targets: [1, 2.5], copy_noise: 0.1, trials: 2e3}
variations: {chain_length: 3, draws: 2e4, models: {a: {motion: {kind: stable, alpha: 1.5},
  clock: {kind: gamma, shape: 3}}, b: {jump: {kind: partial, fraction: 0.5}}}}
networks:
  n: {edges: n.csv, hears_source: [1, 007], direction: both, columns: [1, to], weight: 3,
    normalise: yes, drop_unreachable: true, copy_noise: 0.5, diffusion: {1: 2},
    source: {kind: normal, mean: 1, std: 2}, resets_per_particle: 1e4}
  one: {edges: n.csv, hears_source: 1, weight: none, diffusion: 3}
  rates: {edges: n.csv, hears_source: {1: 0.5}, diffusion: n.csv}
studies: {}
"""


@pytest.mark.parametrize("quote", ["'", '"'])
def test_every_key_means_the_same_in_quotes_and_can_be_written_back(study, tmp_path, quote):
    (tmp_path / "n.csv").touch()
    given, settings = yaml.load(EVERY_KEY, yaml.BaseLoader), study(EVERY_KEY).settings
    assert {name: set(given[name]) for name in given} == {n: set(settings[n]) for n in settings}
    assert set(given["networks"]["n"]) == set(schema()["$defs"]["network"]["properties"])
    quoted = study(yaml.dump(given, default_style=quote, sort_keys=False)).settings
    assert quoted == settings == study(as_yaml(quoted)).settings


@pytest.mark.parametrize(
    ("overlay", "expected"),
    [
        ("{kind: uniform, low: 0, high: 1}", Uniform(0, 1)),
        ("{std: 3}", Normal(0, 3)),
        ("{kind: NORMAL, mean: 1}", Normal(1, 2)),
        ("point", Point(0)),
        ("{kind: sites, positions: [1, 2]}", Sites([1, 2], [1, 1])),
    ],
)
def test_an_overlay_changes_or_switches_the_source(study, overlay, expected):
    chain = study(CLEAN, f"model:\n  source: {overlay}").chain
    assert (chain.source, chain.reset_rate) == (expected, 2.5)


def test_the_command_line_wins_and_is_named_in_its_faults(study):
    assert study(CLEAN, model={"reset_rate": "2"}).chain.reset_rate == 2
    with pytest.raises(ValueError, match=r"^--config: .*put a space after the colon"):
        study(CLEAN, model={"reset_rate:2": ""})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model:\n  difusion: 1", "line 2: model.difusion: unknown key .did you mean 'diffusion'"),
        ("simulaton: {}", "line 1: .*did you mean 'simulation'"),
        ("reset_rate: 2", "line 1: .*belongs under 'model'"),
        ("model: {source: {kind: normal, sdt: 1}}", "no key 'sdt' .did you mean 'std'"),
        ("model: {source: {kind: gauss}}", "unknown kind 'gauss'"),
        ("model: {source: {kind: uniform, low: 0}}", "needs the key 'high'"),
        ("model:\n  diffusion: 1\n  diffusion: 2", "line 3: the key diffusion is repeated"),
        ("simulation:\n  seeds: [1, 2, 1]", "line 2: .*has 1 more than once"),
        ("model:\n\tdiffusion: 1", "line 2: a tab"),
        ("model:\n  diffusion:\xa01\n  reset_rate: 2", "line 2: .*U.00A0, no-break space"),
        ("model:\n  reset_rate: 2\n  diffusion:\xa01\n", "line 3: .*U.00A0, no-break space"),
        ("model:\xa0\n  diffusion: 1", "line 1: .*U.00A0, no-break space"),
        ("model:\n  diffusion:\xa01", "line 2: .*U.00A0, no-break space"),
        ("model: {diffusion:\u202f1}", "line 1: .*U.202F, narrow no-break space"),
        ("# note:\xa0this\nmodel: a: b", "line 2: mapping values are not allowed"),
        ("model:\n  diffusion: 1,5", "line 2: .*comma, in '1,5'"),
        ("model: {diffusion: 1,5}", "decimal comma"),
        ("model:\n  source: {kind: sites, positions: [1,5, 2,5]}", "line 2: .*decimal commas"),
        ("model:\n  reset_rate: -1", "line 2: .*must be positive, got -1"),
        ("model:\n  reset_rate: .nan", "must be a finite number, got '.nan'"),
        ("model:\n  reset_rate:", "line 2: .*must be a finite number"),
        ("model:\n  diffusion: 1e999", "must be a finite number"),
        ("model: 3", "line 1: model: expected keys and values"),
        ("model: [1,\nb: 2", "line 2"),
        ("just words", "expected lines of the form"),
        ("simulation: {chain_lengths: [0, 2]}", "got 0"),
        ("simulation: {chain_lengths: 1}", "need a chain of two or more"),
        ("simulation: {chain_lengths: 1e6}", "to 100,000, got 1000000"),
        ("simulation: {seeds: []}", "must not be empty"),
        ("simulation: {seeds: 1..999999999999}", "at most 5,000 entries"),
        ("simulation: {resets_per_particle: 10}", "from 1000 to"),
        ("simulation: {chain_lengths: 1e4, max_separation: 1000}", "at most 399"),
        ("analysis: {fit_window: [50, 20]}", "rising order"),
        ("model: {source: {position: 1e9}}", "model.source: the source reaches out to 1e.09"),
        ("networks: {'../up': a.csv}", "name may have letters"),
        ("networks: [a/x.csv, b/x.csv]", "two networks would be named 'x'"),
        ("networks: {a: {edge: a.csv}}", "did you mean 'edges'"),
        ("networks: {a: absent.csv}", "networks.a: .*absent.csv: cannot be read"),
        ("networks: {a: {weight: w}}", "needs the key 'edges'"),
        ("networks: {a: {edges: config.yaml, direction: influence}}", "did you mean 'influences'"),
        ("networks: {a: {edges: config.yaml, normalise: maybe}}", "true or false"),
        ("networks: {a: {edges: config.yaml, diffusion: {b: 0}}}", "diffusion.b: must be positive"),
        ("networks: {a: config.yaml, A: config.yaml}", "two networks would be named"),
        ("model: {source: {kind: uniform, low: 1, high: 1}}", "low must be below high"),
        ("model: {source: {kind: sites, positions: [1, 2], weights: 1}}", "2 positions but 1"),
        ("model: {source: {kind: sites, positions: 1, weights: 0}}", "not all be zero"),
        ("model: {source: {kind: sites}}", "needs the key 'positions'"),
        ("model: {diffusion: [1, 2]}", "must be a finite number"),
        ("simulation: {seeds: 5..2}", "runs backwards"),
        ("simulation: {seeds: [1.5]}", "whole number"),
        ("simulation: {max_separation: some}", "whole number"),
        ("simulation: {chain_lengths: 1e4, resets_per_particle: 1e12}", "limit is 1e.15"),
        ("outlook: {targets: [2, 2]}", "two different"),
        ("a: &a [*a]", "line 1: .*recursive"),
        ("a: " + "[" * 12 + "]" * 12, "the limit is"),
        ("a: !!int x", "invalid literal"),
    ],
)
def test_a_fault_gets_one_short_message(study, text, message):
    with pytest.raises(ValueError, match=message) as raised:
        study(text)
    assert "\n" not in str(raised.value)


def test_networks_inherit_from_the_model_and_are_sought_beside_their_config(study, tmp_path):
    (tmp_path / "Réseau 1.csv").write_text("node,copies,rate\n007,source,4\n")
    configured = study("model: {diffusion: 3}\nnetworks: Réseau 1.csv")
    assert configured.network("Reseau_1").model.diffusion == {"007": 3}
    assert configured.network("Reseau_1").duration == 8e6 / 4
    own = study("networks: {a: {edges: Réseau 1.csv, diffusion: {007: 2}, copy_noise: 0.5}}")
    model = own.network("a").model
    assert (model.diffusion, model.copy_noise) == ({"007": 2}, 0.5)
    assert len(Configured(ROOT / "examples/high_precision.yaml").seeds) == 100


@pytest.mark.parametrize(
    "text", ["1.2.3", "1e", "0x10", "1__0", "1 2", "1+1", "+", "1e1000", "auto"]
)
@pytest.mark.parametrize(
    "key", ["model: {diffusion: %s}", "figures: {dpi: %s}", "simulation: {seeds: %s}"]
)
def test_text_that_is_no_number_never_passes_for_one(study, key, text):
    with pytest.raises(ValueError, match="number"):
        study(key % text)


def test_a_network_that_forgets_slowly_is_sampled_backward():
    configured = Configured(ROOT / "examples/networks.yaml")
    assert configured.network("stiff").backward and not configured.network("feedback").backward


def test_the_trials_of_a_long_run_stop_at_what_its_tails_need():
    source = {"kind": "sites", "positions": [0, 100], "weights": [999, 1]}
    configured = Configured(model={"source": source}, simulation={"resets_per_particle": 1e11})
    assert 5e6 < configured.lineages().arguments["shift_trials"] < 2e7


@pytest.mark.slow  # only a release needs it, so that a new kind passes the quick tests as one file
def test_the_schema_for_editors_is_the_one_that_the_workflow_uses():
    """If this fails, run `./run python -m tools.schema`."""
    assert yaml.safe_load(FOR_EDITORS.read_text()) == schema()
