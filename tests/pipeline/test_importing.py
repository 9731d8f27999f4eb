"""The workflow as a module of another, which finds all as it left it."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from project import ROOT, SMALL

HOST = """\
import gc, os, sys
def state():
    return sys.executable, gc.get_threshold(), gc.isenabled(), dict(os.environ), list(sys.meta_path)
before = state()
module nested:
    snakefile: {snakefile!r}
    config: {config!r}
    prefix: "inner"
use rule * from nested as nested_*
assert state() == before
rule own:
    output: "own.txt"
    script: "scripts/step.py"
"""


def as_host(project, snakefile=ROOT / "Snakefile", **more):
    config = yaml.safe_load(SMALL) | more
    (project / "Snakefile").write_text(HOST.format(snakefile=str(snakefile), config=config))
    project.with_plain_snakemake(snakefile="Snakefile")
    return project.configured("something: else")


@pytest.mark.slow
def test_another_workflow_can_import_this_one(project, finished):
    (project / "scripts").mkdir()
    (project / "scripts/step.py").write_text("open(snakemake.output[0], 'w').write(snakemake.rule)")
    (project / "loop.csv").write_text("node,copies,rate\na,source,1\n")
    as_host(project, networks={"loop": "loop.csv"})
    assert project.planned("nested_all")["nested_simulate_chain"] == 4
    assert project.planned("nested_networks")["nested_simulate"] == 2
    made = ("figures/fig3_correlations.pdf", "results/pooled/n1.h5")
    targets = ("own", "inner/results/networks/loop/nodes.csv", *(f"inner/{p}" for p in made))
    project.run(*targets)
    assert (project / "own.txt").read_text() == "own" and not project.planned(*targets)
    for path in made:
        assert (project / "inner" / path).read_bytes() == (finished / path).read_bytes()
    assert not (project / "results").exists()
    as_host(project, model={"reset_rate": 2})
    assert "nested_simulate_chain" in project.planned(targets[-1], "--rerun-triggers", "mtime")


def test_imported_from_an_address_it_asks_for_a_clone(project):
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        project.environment["no_proxy"] = "127.0.0.1"
        as_host(project, f"http://127.0.0.1:{server.server_port}/Snakefile")
        try:
            said = project.run("-n", succeeds=False)
        finally:
            server.shutdown()
    assert "Clone the repository" in said and "Traceback" not in said
