"""Run one job of the workflow. `snakemake -p` prints the whole command; --help explains it."""

import sys
from pathlib import Path

# The library is the one that this script belongs to. Its folder leaves the path again, because in
# an installation that folder also holds packages which must not reach a rule's own environment.
above = Path(__file__).resolve().parents
sys.path.insert(0, next(str(f) for f in above if (f / "nested_resetting/__init__.py").is_file()))
from nested_resetting.pipeline.jobs.command import main  # noqa: E402
from nested_resetting.pipeline.records.watch import join_the_job  # noqa: E402

del sys.path[0]

if __name__ == "__main__":
    main()
else:  # multiprocessing runs this file again in each worker that it does not fork
    join_the_job()
