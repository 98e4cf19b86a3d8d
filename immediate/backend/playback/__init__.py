"""The backend's hot path: uploading a batch and playing its draws. It runs compiled or interpreted, as core does."""

from immediate.extensions import load_extension

MODULES = ("functions", "buffers", "packing", "geometry", "bindings", "selections", "player")

load_extension(__name__, MODULES)
