"""Run examples/tutorial.ipynb, and save it with its new outputs.

./run python -m tools.notebook
"""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat

from tools.peers import ROOT, installed

TUTORIAL = ROOT / "examples/tutorial.ipynb"


def stored() -> Any:
    return nbformat.read(TUTORIAL, as_version=4)


def executed() -> Any:
    """The notebook after a real Jupyter kernel has run all of its cells, in an empty folder."""
    nbclient = installed("nbclient", ">=0.10,<1", "ipykernel")
    jupyter = Path(nbclient.__file__).parents[1]
    with TemporaryDirectory() as folder:
        client = nbclient.NotebookClient(
            stored(), record_timing=False, resources={"metadata": {"path": folder}}
        )
        return client.execute(env=os.environ | {"PYTHONPATH": str(jupyter)})


def printed(notebook: Any) -> list[str]:
    """The text that each cell has put out, warnings included."""
    return [
        "".join(output.get("text") or output["data"]["text/plain"] for output in cell["outputs"])
        for cell in notebook["cells"]
        if cell["cell_type"] == "code"
    ]


if __name__ == "__main__":
    nbformat.write(executed(), TUTORIAL)
