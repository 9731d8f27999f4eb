"""Captions as the rules see them: checked before any job starts, and copied for the HTML report."""

import re
from collections.abc import Iterable
from pathlib import Path

from nested_resetting.pipeline.places import ROOT, STATE
from nested_resetting.pipeline.records.digests import joined
from nested_resetting.storage.atomic import write_text
from nested_resetting.summarising.markup import parsed, text_of, without_numbered_lists

_JINJA = re.compile(r"\{(?=[{%#])")
_BOLD = re.compile(r"\\bm(?![A-Za-z])")


def require_fit_to_set(captions: Iterable[Path]) -> None:
    for caption in captions:
        parsed(text_of(caption), str(caption))


def for_the_report(caption: Path) -> Path:
    """The file that Snakemake should take for this caption, so that it appears as it was written.

    Snakemake passes it through Jinja, which would run the `{{` in `x^{{2}}`, say, and then through
    Docutils. A caption that either would misread gets an escaped copy.
    """
    if not caption.is_file():
        return ROOT / "workflow/report/figure.rst"
    text = caption.read_text(encoding="utf-8", errors="replace")
    safe = _BOLD.sub(r"\\boldsymbol", without_numbered_lists(text))
    if safe == text and not _JINJA.search(text):
        return caption
    copy = (STATE / "captions" / f"{joined([safe])}.rst").absolute()
    if not copy.exists():
        write_text(copy, safe.replace("{", "{{ '{' }}"))
    return copy
