"""OpenGL itself: its commands, state and objects, and the way from a vertex to the driver.

The modules below are the hot path: typed Python in Cython's pure-Python mode, which runs compiled or interpreted.
The build joins them into one extension, so that the C compiler can inline across them.
immediate/extensions.py has the rules that follow from that.
"""

from immediate.extensions import load_extension

MODULES = (
    "immediate.memory",
    "immediate.binding.numbers",
    "immediate.core.device.playback.functions",
    "immediate.core.device.playback.buffers",
    "immediate.core.device.playback.packing",
    "immediate.core.device.playback.geometry",
    "immediate.core.device.playback.bindings",
    "immediate.core.device.playback.variant_bindings",
    "immediate.core.device.playback.player",
    "immediate.core.draw.causes",
    "immediate.core.state.values",
    "immediate.core.state.matrices",
    "immediate.core.state.materials",
    "immediate.core.state.lights",
    "immediate.core.state.derived",
    "immediate.core.state.pipelines",
    "immediate.core.draw.columns",
    "immediate.core.draw.streams",
    "immediate.core.draw.palette",
    "immediate.core.draw.spans",
    "immediate.core.draw.converter",
    "immediate.core.draw.bounds",
    "immediate.core.draw.ordering",
    "immediate.core.draw.batch",
    "immediate.core.draw.recorder",
    "immediate.core.draw.welding",
    "immediate.core.objects.meshes",
    "immediate.core.objects.lists",
    "immediate.core.objects.runs",
    "immediate.core.call_queue",
    "immediate.core.collector",
    "immediate.core.state.context",
    "immediate.core.finalizers",
    "immediate.core.draw.raster",
    "immediate.core.draw.images",
    "immediate.core.operations",
    "immediate.core.shortcuts",
    "immediate.core.sources",
    "immediate.core.groups",
    "immediate.core.dispatch",
    "immediate.binding.quick",
    "immediate.binding.calls",
    "immediate.binding.c_calls",
    "immediate.generated.c_entries",
    "immediate.generated.entry_points",
    "immediate.generated.fronts",
)

COMPILED = load_extension(f"{__name__}._compiled", MODULES)
