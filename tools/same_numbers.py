"""Before a release, list today's modules as giving the released numbers, if the tests agree.

An upgrade keeps the simulations of the code in that list. See CONTRIBUTING.md.
"""

import re
import subprocess
import sys

from nested_resetting.fingerprint import PACKAGE, fingerprint
from nested_resetting.pipeline.jobs.same_code import LIST, Released, released
from nested_resetting.version import __version__

_PROOF = ["tests/test_released_numbers.py", "tests/storage/test_storage.py"]
# No simulation imports the pipeline, or these parts of our studies.
_NEVER_IMPORTED = re.compile(
    r"nested_resetting\.(__main__|pipeline"
    r"|studies\.\w+\.(calls|checks|claims|configuration|figures|summary|tables))\b"
)


def unlisted() -> list[Released]:
    """The lines that the list lacks for today's modules."""
    listed, lines = {(line.digest, line.module) for line in released()}, []
    for path in sorted(PACKAGE.rglob("[!.]*.py")):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        line = Released(fingerprint(path), ".".join(parts).removesuffix(".__init__"), __version__)
        if not _NEVER_IMPORTED.match(line.module) and (line.digest, line.module) not in listed:
            lines.append(line)
    return lines


def main() -> None:
    if subprocess.run([sys.executable, "-m", "pytest", "-q", *_PROOF], check=False).returncode:
        sys.exit("Error: the tests of the released numbers have failed, so the list is unchanged.")
    lines = unlisted()
    with LIST.open("a", encoding="utf-8") as file:
        file.writelines(f"{' '.join(line)}\n" for line in lines)
    print(f"Added {len(lines)} modules to {LIST.name}.")


if __name__ == "__main__":
    main()
