"""A figure's caption in the HTML report, where it is to appear as it was written."""

import re
from pathlib import Path

from nested_resetting.fingerprint import joined
from nested_resetting.pipeline.places import STATE
from nested_resetting.storage.atomic import write_text

_JINJA = re.compile(r"\{(?=[{%#])")


def for_the_report(caption: Path) -> Path:
    """The file that Snakemake should take for this caption, which it passes through Jinja.

    Jinja would run the `{{` in `x^{{2}}`, say. A caption with such syntax gets an escaped copy.
    """
    text = caption.read_text(encoding="utf-8", errors="replace") if caption.is_file() else ""
    if not _JINJA.search(text):
        return caption
    copy = (STATE / "captions" / f"{joined([text])}.rst").absolute()
    if not copy.exists():
        write_text(copy, text.replace("{", "{{ '{' }}"))
    return copy
