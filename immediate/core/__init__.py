"""The hot path: typed Python in Cython's pure-Python mode, which runs compiled or interpreted.

The build joins the modules below into one extension, so that the C compiler can inline across them.
immediate/extensions.py has the rules that follow from that.
"""

from immediate.extensions import load_extension

MODULES = (
    "numbers",
    "causes",
    "values",
    "matrices",
    "materials",
    "parts",
    "pipelines",
    "columns",
    "streams",
    "palette",
    "spans",
    "converter",
    "bounds",
    "ordering",
    "batch",
    "recorder",
    "meshes",
    "lists",
    "runs",
    "context",
    "finalizers",
    "raster",
    "images",
    "operations",
    "shortcuts",
    "sources",
    "groups",
    "dispatch",
    "quick",
    "calls",
    "entry_points",
    "fronts",
)

COMPILED = load_extension(__name__, MODULES)
