"""Build the manual as a site, from the Markdown pages, the notebook and the docstrings.

./run python -m tools.site FOLDER
"""

import argparse
import shutil
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.peers import ROOT, installed

_MARK = ".buildinfo"  # Sphinx writes this file into every site


def build(folder: Path, source: Path = ROOT) -> bool:
    """Write the site, and return whether all is well. A broken link is a fault."""
    installed("sphinx", ">=8,<10", "myst-nb>=1.3,<2", "furo")
    with TemporaryDirectory() as scratch:
        made = Path(scratch, "html")
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
        options += ["--doctree-dir", f"{scratch}/trees", str(source), str(made)]
        if import_module("sphinx.cmd.build").main(options):
            return False
        shutil.copyfile(made / "README.html", made / "index.html")
        shutil.copytree(made, folder, dirs_exist_ok=True)
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new or empty folder, or an earlier site")
    folder = parser.parse_args().folder
    is_free = not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))
    if not (is_free or (folder / _MARK).exists()):
        sys.exit(f"Error: {folder} holds other things than a site; name a new folder.")
    if not build(folder):
        sys.exit("Error: the site was not written, because of the faults above.")
    print(f"Open {folder.resolve() / 'index.html'}")


if __name__ == "__main__":
    main()
