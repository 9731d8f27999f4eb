"""The packages that jobs need, and the two ways to get them."""

from nested_resetting.pipeline.places import ROOT

PACKAGES = (
    "numpy",
    "sciform",
    "scipy",
    "h5py",
    "numba",
    "randompack",
    "matplotlib",
    "networkx",
    "typst",
    "proclimits",
    "lazy_loader",
    "platformdirs",
    "xopen",
)


def how_to_get_packages(cause: str) -> str:
    return (
        f"{cause}. Either install conda and add --sdm conda, which gives each rule its own "
        f"environment, or install the packages beside Snakemake: pip install '{ROOT}'"
    )
