"""The backend's hot path: uploading a batch and playing its draws. It runs compiled or interpreted, as core does."""

from immediate.extensions import load_extension

MODULES = (
    "immediate.core.device.playback.functions",
    "immediate.core.device.playback.buffers",
    "immediate.core.device.playback.packing",
    "immediate.core.device.playback.geometry",
    "immediate.core.device.playback.bindings",
    "immediate.core.device.playback.variant_bindings",
    "immediate.core.device.playback.player",
)

load_extension(__name__, MODULES)
