"""Speed and memory, measured side by side. docs/performance.md has the current figures."""

import os

# Before NumPy is loaded, so that what is compared on one core has one BLAS thread too.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
