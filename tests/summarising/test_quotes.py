"""The numbers and captions in quotes.tex, as a real pdflatex sets them."""

import re

import numpy as np
import pytest

from nested_resetting.errors import InputError
from nested_resetting.storage.tables import read_table
from nested_resetting.study import Estimate
from nested_resetting.summarising.markup import parsed
from nested_resetting.summarising.quotes import quotes_file
from project import compiled

_DOCUMENT = r"""\documentclass{article}\usepackage{amsmath, amssymb}
%s\begin{document}\raggedright %s\end{document}"""


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (Estimate(4.0031, 0.0972), r"4.003 \pm 0.097"),
        (Estimate(4.0031, 0.0997), r"4.00 \pm 0.10"),
        (Estimate(-0.0004, 0.12), r"0.00 \pm 0.12"),
        (Estimate(1234.5678, 26), r"1235 \pm 26"),
        (Estimate(12345.678, 260), r"(1.235 \pm 0.026) \times 10^{4}"),
        (Estimate(-2.61e-7, 1.2e-8), r"(-2.61 \pm 0.12) \times 10^{-7}"),
        (Estimate(np.array([2.5]), np.array([0.0])), "2.5"),
        (np.int64(12345678), "12345678"),
        (0.1 + 0.2, "0.3"),
        (400000.0, "400000"),
        (-0.0, "0"),
        (np.float32(1.5e-9), r"1.5 \times 10^{-9}"),
    ],
)
def test_a_number_is_rounded_to_its_error(value, expected):
    assert quotes_file("own", {"x": value}, {}).endswith(f"{{x}}{{\\ensuremath{{{expected}}}}}%\n")


@pytest.mark.parametrize(
    "values",
    [
        *({"x": value} for value in (np.nan, [1, 2], [[1], []], None, True, 1j, {"a": 1})),
        *({"x": Estimate(*parts)} for parts in ((1, np.inf), (1, -1), (np.ones(2), np.ones(2)))),
        *({name: 1} for name in ("a}b", "", "é", 1)),
        None,
    ],
)
def test_what_cannot_be_quoted_is_refused(values):
    with pytest.raises(InputError, match="quote"):
        quotes_file("own", values, {})


def test_text_stays_text_in_a_paragraph_and_in_a_formula(tmp_path):
    text = r"\input{x} $a$ 50% #1 & <b> a--b |c|"
    values = {"a_b": text, "more": 'x_1^2 ~ "é" `χ` 10⁻⁷ ± 3°\n\nend'}
    (tmp_path / "quotes.tex").write_text(quotes_file("my_own", values, {}))
    body = r"\quoted{my_own}{a_b} $\quoted{my_own}{a_b}$ \section{\quoted{my_own}{more}}"
    shown = compiled(tmp_path, _DOCUMENT % (r"\input{quotes}", body)).replace(" ", "")
    assert shown.count(text.replace(" ", "")) == 2 and "χ" in shown


def test_a_caption_needs_only_the_documented_packages(tmp_path):
    caption = parsed(r"Runs 3--5 with ħ and :math:`\mathscr{L} \in \mathbb{R}`.", "it")
    (tmp_path / "quotes.tex").write_text(quotes_file("own", {}, {"x": caption}))
    shown = compiled(tmp_path, _DOCUMENT % (r"\input{quotes}", r"\quotedcaption{own}{x}"))
    assert "3\N{EN DASH}5" in shown


@pytest.mark.parametrize(
    "use", [r"\quoted{own}{y}", r"\quoted{other}{x}", r"\quotedcaption{own}{x}"]
)
def test_an_unknown_name_stops_latex(use, tmp_path):
    (tmp_path / "quotes.tex").write_text(quotes_file("own", {"x": 1}, {"x": parsed("", "x")}))
    said = compiled(tmp_path, _DOCUMENT % (r"\input{quotes}", use), succeeds=False)
    assert re.search("nested-resetting Error: The study o.* has no", said)


def test_the_paper_quotes_its_tables_and_every_caption_of_ours_compiles(finished, beyond, tmp_path):
    files = [*finished.folder.rglob("quotes.tex"), *beyond.folder.rglob("quotes.tex")]
    pattern = r"define\{caption\}(\{.*?\}\{.*?\})"
    captions = [found for file in files for found in re.findall(pattern, file.read_text())]
    body = r"Length \quoted{paper}{xi_1}." + "".join(rf"\par\quotedcaption{c}" for c in captions)
    (tmp_path / "quotes.tex").write_text("".join(file.read_text() for file in files))
    shown = compiled(tmp_path, _DOCUMENT % (r"\input{quotes}", body))
    length = read_table(finished / "results/tables/correlation_lengths.csv")["length"][0]
    assert len(captions) >= 15 and f"Length{round(length, 2)}." in shown.replace(" ", "")
