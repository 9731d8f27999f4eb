"""Each study's summary, read back from its PDF file."""

import json
import re

import pypdf
import pytest
import yaml

from nested_resetting.judging.tally import advice, with_verdict
from nested_resetting.pipeline.configuration.settings import chosen
from nested_resetting.pipeline.configuration.to_yaml import as_yaml
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.storage.tables import read_table
from nested_resetting.studies.network.summary import opening as network_opening
from nested_resetting.studies.network.tables import compare, evaluate, solve
from nested_resetting.summarising.document import Plate, Recipe, typeset
from nested_resetting.summarising.markup import parsed
from nested_resetting.summarising.opening import Opening, listed, number, with_error
from project import EXAMPLES, pages
from tools.configured import Configured

SUMMARY = "results/summary.pdf"


def squeezed(text):
    return re.sub(r"[\s\xad-]", "", text)


def test_the_first_page_has_the_credit_the_result_and_the_advice(finished):
    first, claims = pages(finished / SUMMARY)[0], finished / "results/claims.json"
    undecided, accuracy = (
        with_verdict(claims, "inconclusive"),
        read_table(finished / "results/tables/accuracy.csv"),
    )
    paper, own = map(
        int, re.search(r"(\d+) of 26 claims of the paper hold, and (\d+) of 7", first).groups()
    )
    assert paper + own + len(undecided) == 33
    expected = ["Alston", "independent of them", "mean 1.5; std 0.5", *advice(undecided)]
    expected += ["tails stay exponential", "depends on the fit window", "not monotonic", "∂"]
    expected += [f"{number(accuracy['rms_in_error_bars'][0])} error bars"]
    for text in [*expected, *(claim["id"] for claim in undecided)]:
        assert squeezed(text) in squeezed(first)


def test_figures_come_in_order_at_their_true_size_and_then_every_claim(finished):
    text = " ".join(pages(finished / SUMMARY))
    assert re.findall(r"Figure (\w?\d)\.", text) == ["1", "2", "3", "S1", "S2", "S3", "S4", "E1"]
    for claim in json.loads((finished / "results/claims.json").read_text())["claims"]:
        assert claim["id"] in text.partition("Figure E1.")[2]
    widths = [
        float(each.get_object()["/BBox"][2])
        for page in pypdf.PdfReader(finished / SUMMARY).pages
        for each in page["/Resources"].get("/XObject", {}).values()
    ]
    own = pypdf.PdfReader(finished / "figures/fig1_steady_state.pdf").pages[0].mediabox.width
    assert len(widths) == 8 and widths[0] == pytest.approx(own, abs=0.01)


def test_each_claim_states_what_was_measured_and_to_what_resolution(finished):
    claims = json.loads((finished / "results/claims.json").read_text())["claims"]
    by_id, text = {claim["id"]: claim for claim in claims}, " ".join(pages(finished / SUMMARY))
    assert "seeds_differ" in text.partition("Checks of our own")[2]
    assert by_id["variance_simulated"]["group"] == "claims of the paper"
    for claim in claims:
        if claim["resolution"] and claim["verdict"] == "holds" and claim["resolution"] < 1:
            assert f"to {100 * float(format(claim['resolution'], '.2g')):g} %" in claim["finding"]
    for claim in claims:
        assert not claim["cells"]["quantity"].startswith("value "), "the quantity has no name"
    cells = by_id["variance_simulated"]["cells"]
    assert re.fullmatch(r"the variance of particle \d+", cells["quantity"])
    assert squeezed(
        "".join(cells[name] for name in ("measured", "deviation", "expected", "resolution"))
    ) in squeezed(text)
    assert re.fullmatch(r"\d\.\d standard errors", cells["deviation"])
    assert "Claim Quantity Measured Expected Resolution Verdict" in " ".join(text.split())
    assert re.search(r"= .\d\.\d+ ± 0\.\d+ was measured", by_id["mse_falls"]["finding"])


def test_a_networks_first_page_says_how_its_file_was_read(finished, tmp_path):
    (tmp_path / "own.csv").write_text("from,to,weight\nAnn,Bo,2\nBo,Cy,4\nBo,Cy,4\n")
    entry = {"edges": str(tmp_path / "own.csv"), "hears_source": "Ann", "direction": "influences"}
    configured = Configured(networks={"own": entry}, simulation={"resets_per_particle": 1e3})
    run = carry_out(configured.network("own"), seed=1)
    tables = evaluate(run.model, **solve(run.model)) | compare(run.model, run, **solve(run.model))
    text = set_with(finished, tmp_path, network_opening(configured.settings, tables))
    expected = ["Ann at the rate 1", "b copies a", "from 2.00 to 8.00", "3 of the 3 variances"]
    assert run.model.notes
    assert all(squeezed(words) in text for words in [*expected, *run.model.notes])


@pytest.mark.slow
def test_its_settings_make_the_same_bytes_again_in_another_folder(finished, tmp_path):
    copy = finished.copied_to(tmp_path / "elsewhere").configured("figures: {dpi: 60}")
    (copy / "results/settings.yaml").rename(copy / "settings.yaml")
    (copy / SUMMARY).unlink()
    planned = copy.planned(SUMMARY, "--configfile", "settings.yaml")
    assert planned == {"summarise_paper": 1}
    copy.run(SUMMARY, "--configfile", "settings.yaml")
    assert (copy / SUMMARY).read_bytes() == (finished / SUMMARY).read_bytes()


@pytest.mark.parametrize(
    ("study", "words"),
    [("dynamics", "in time"), ("outlook", "peer-reviewed"), ("networks/feedback", "4.96 to 7.79")],
)
def test_each_study_has_its_own(beyond, study, words):
    first, *rest = pages(beyond / f"results/{study}/summary.pdf")
    assert squeezed(words) in squeezed(first) and "numba" in rest[-1]
    assert str(beyond.folder) not in (beyond / f"results/{study}/settings.yaml").read_text()


def test_a_networks_settings_mean_what_the_users_did(beyond, tmp_path):
    copy = beyond.copied_to(tmp_path / "copy")
    stated = yaml.safe_load((copy / "results/networks/feedback/settings.yaml").read_text())
    entry = stated["networks"]["feedback"]
    folder = EXAMPLES[1].rpartition("/")[0]
    entry |= {key: f"{folder}/{entry[key]}" for key in ("edges", "diffusion")}
    (copy / "settings.yaml").write_text(as_yaml(stated))
    assert not copy.planned(
        "results/networks/feedback/summary.pdf", "--configfile", "settings.yaml"
    )


def test_settings_are_written_so_that_names_stay_names():
    names = ["yes", "1", "a: b", "#c", "é", "null", "1e3", "two words", 'quo"te', "[x]"]
    entry = {"edges": "/some/where/a b.csv", "diffusion": 2.5e7, "hears_source": names}
    written = as_yaml(chosen({"networks": {"on": entry}}, ["networks"]))
    assert yaml.safe_load(written)["networks"]["on"]["hears_source"] == names
    assert "edges: a b.csv\n" in written and "'1e3'" in written


def set_with(finished, tmp_path, opening, caption="A caption."):
    plate = Plate("own", str(finished / "figures/fig2_mapping.pdf"), parsed(caption, "own.rst"))
    pdf = typeset(opening, [plate], finished / "results/claims.json", Recipe("all", "", [], {}))
    (tmp_path / "own.pdf").write_bytes(pdf)
    return squeezed(" ".join(pages(tmp_path / "own.pdf")))


def test_a_name_stays_text(finished, tmp_path):
    names = ['#read("x")', "$a_b$", "*bold*", ":math:`x`", "<b>&amp;", "\\u{41}", "@a ]", "x_n chi"]
    details = {f"Node {k}": name for k, name in enumerate([*names, "a\0b\u202e", "漢字"])}
    text = set_with(finished, tmp_path, Opening(names[0], details=details))
    assert all(squeezed(name) in text for name in names)


def test_a_captions_mathematics_is_set(finished, tmp_path):
    caption = r"*A* ``b`` :math:`\frac{\bar x_1^2}{\sqrt{\ln 2}} \le \sum_k \text{c}\, \alpha`."
    text = set_with(finished, tmp_path, Opening("Own"), caption)
    assert all(sign in text for sign in "√≤∑\N{GREEK SMALL LETTER ALPHA}") and "frac" not in text


def test_numbers_keep_their_digits():
    written = [number(2.8), number(-0.00035, 2), number(99999.0), number(1234.5), number(0.0)]
    written += [listed([8e6, 0.1, 12345678]), with_error(-1.00353, 0.008), number(float("nan"))]
    plain = [
        text.replace("\N{MINUS SIGN}", "-").replace("\N{MULTIPLICATION SIGN}", "x")
        for text in written
    ]
    assert ["".join(text.split()) for text in plain] == [
        *("2.80", "-3.5x10⁻⁴", "10⁵", "1230", "0"),
        *("8x10⁶,0.1,1.2345678x10⁷", "-1.0035±0.0080", "nan"),
    ]
