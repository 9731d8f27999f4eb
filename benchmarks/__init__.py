"""Speed and memory, measured side by side. docs/performance.md has the current figures."""

import os

# Set before NumPy is loaded, so that comparisons on one core also use only one BLAS thread.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
