"""A user's claim is judged rightly or refused, and its text stays text."""

import numpy as np
import pytest

from nested_resetting.errors import InputError
from nested_resetting.judging.report import markdown
from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.study import Claim, Estimate, disagreement, student_test

EFFORT = Effort("studies.own.draws", 1000, limit=1e12)


def verdict_on(evidence, statement="It holds."):
    return judge([Claim("own", "none", statement, "By a test.", evidence)], EFFORT)[0]


def test_the_sign_of_the_scale_does_not_matter():
    found = [verdict_on(student_test(Estimate(-7.0, 10.0), -1, 32, scale)) for scale in (-1, 1)]
    assert found[0] == found[1] and found[0].verdict == "inconclusive"


@pytest.mark.parametrize(
    "arguments",
    [(Estimate(1.0, 0.1), 1, 32, np.nan), (Estimate(1.0, -0.1), 1, 32, 1), (1, 1, 9, 1)],
)
def test_a_test_without_meaning_is_refused(arguments):
    with pytest.raises(InputError):
        student_test(*arguments)


def test_the_advice_asks_for_little_more_than_is_needed():
    def verdict(draws):
        return verdict_on(student_test(Estimate(1.0, 1.4 / draws**0.5), 1, 32, 1))

    advised = float(verdict(1000).needs["studies.own.draws"])
    assert (verdict(3000).verdict, verdict(advised).verdict) == ("inconclusive", "holds")
    assert advised <= 1e4


def test_a_boolean_is_no_evidence():
    with pytest.raises(InputError, match="evidence of the claim 'own' must be what student_test"):
        verdict_on(True)


def test_no_text_of_a_claim_is_taken_for_markdown():
    text = "# |x| <script>\n[a](b)"
    claim = Claim(text, text, text, text, disagreement([(1, 1)], 0.1), group=text)
    written = markdown(judge([claim], EFFORT))
    assert not any(part in written for part in ("<script>", " |x| ", "[a](b)", "\n# |", "\n# \\|"))
    assert written.count(r"\# \|x\| \<script\> \[a\](b)") == 5
