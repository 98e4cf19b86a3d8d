"""What is in `OpenGL.GL`, in the modules of its versions and extensions, and in `OpenGL.GLU` and `OpenGL.GLUT`."""

from __future__ import annotations

import functools
import importlib
import re
from types import ModuleType
from typing import Any, TypeAlias

from immediate import gl
from immediate.generated import unsupported
from immediate.generated.registry import MODULES
from immediate.importing import standard_modules_first
from immediate.pyopengl.c_types import TYPES
from immediate.pyopengl.constant import Constant, named
from immediate.pyopengl.extensions import NullFunction, hasExtension
from immediate.pyopengl.forms import as_through_ctypes, pyopengl_form

Names: TypeAlias = dict[str, Any]

VERSIONS = [module for module in MODULES if module.startswith("VERSION.")]
_SHADER_EXTENSIONS = "shader_objects fragment_shader vertex_shader vertex_program geometry_shader4"
_FRAMEBUFFER_EXTENSIONS = (
    "ARB.framebuffer_object EXT.framebuffer_object EXT.framebuffer_blit EXT.framebuffer_multisample"
)
# PyOpenGL's versions import some extensions. Of most, only the function that tests for it is not in the version too.
_LEAKED_WHOLE = ("ARB.imaging", "ARB.internalformat_query2", "ARB.viewport_array", "KHR.debug")
_LEAKED_INITIALIZERS = """
    ES2_compatibility ES3_compatibility arrays_of_arrays base_instance clear_buffer_object
    compressed_texture_pixel_storage compute_shader conservative_depth copy_image explicit_uniform_location
    fragment_layer_viewport framebuffer_no_attachments get_program_binary internalformat_query invalidate_subdata
    map_buffer_alignment multi_draw_indirect program_interface_query robust_buffer_access_behavior
    separate_shader_objects shader_atomic_counters shader_image_load_store shader_image_size shader_precision
    shader_storage_buffer_object shading_language_420pack shading_language_packing stencil_texturing
    texture_buffer_range texture_query_levels texture_storage texture_storage_multisample texture_view
    transform_feedback_instanced vertex_attrib_64bit vertex_attrib_binding
"""
# PyOpenGL's own names for constants.
_SYNONYMS = {
    "GL_DEPTH_BUFFER": gl.GL_DEPTH,
    "GL_STENCIL_BUFFER": gl.GL_STENCIL,
    "GL_MODELVIEW0_EXT": gl.GL_MODELVIEW,
    "GL_MODELVIEW0_MATRIX_EXT": gl.GL_MODELVIEW_MATRIX,
    "GL_MODELVIEW0_STACK_DEPTH_EXT": gl.GL_MODELVIEW_STACK_DEPTH,
    "GL_OBJECT_COMPILE_STATUS": gl.GL_COMPILE_STATUS,
    "GL_OBJECT_LINK_STATUS": gl.GL_LINK_STATUS,
    "GL_OBJECT_ACTIVE_UNIFORMS": gl.GL_ACTIVE_UNIFORMS,
    "GL_OBJECT_ACTIVE_UNIFORM_MAX_LENGTH": gl.GL_ACTIVE_UNIFORM_MAX_LENGTH,
}


def exported(module: ModuleType) -> Names:
    return {name: getattr(module, name) for name in module.__all__}


@functools.cache
def _ours() -> Names:
    """Return all that immediate.gl has, in PyOpenGL's forms."""
    names = named(exported(gl))
    for name, value in names.items():
        if name.startswith("gl"):
            missing = hasattr(unsupported, name)
            names[name] = NullFunction(name) if missing else pyopengl_form(getattr(value, "__name__", name), value)
    return names


def initializer(library: str, module: str, title: str) -> Names:
    def initialize() -> bool:
        """Say whether the current context has this version or extension."""
        return hasExtension(title)

    vendor, stem = module.split(".")
    initialize.__name__ = initialize.__qualname__ = f"{library}Init{stem.title().replace('_', '')}{vendor}"
    return {initialize.__name__: initialize}


def registered(module: str) -> Names:
    """Return the names of a version or an extension, such as ARB.multitexture."""
    title, *entries = MODULES[module].split()
    ours, names = _ours(), {}
    for entry in entries:
        name, _, meaning = entry.partition("=")
        if name in ours:
            names[name] = ours[name]
        elif name.startswith("GL_"):
            names[name] = Constant(name, int(meaning, 16))
        else:
            names[name] = ours.get(meaning) or NullFunction(name, f"It belongs to {title}.")
    if module == "KHR.debug":  # PyOpenGL adds the spellings of OpenGL ES.
        names |= {f"{name}KHR": value for name, value in names.items() if name.startswith("gl")}
        names |= named({f"{name}_KHR": int(value) for name, value in names.items() if name.startswith("GL_")})
    return names | initializer("gl", module, title)


def _joined(modules: list[str]) -> Names:
    return {name: value for module in modules for name, value in registered(module).items()}


def version_or_extension(module: str, raw: bool) -> Names:
    names = TYPES | _joined(VERSIONS[:2] if module == "VERSION.GL_1_1" else [module])
    if raw and "glRenderMode" in names:
        names["glRenderMode"] = lambda mode: int(gl.glRenderMode(mode))
    return names


@functools.cache
def gl_names() -> Names:
    names = TYPES | _joined([*VERSIONS, *_LEAKED_WHOLE]) | named(_SYNONYMS) | _ours()
    for stem in _LEAKED_INITIALIZERS.split():
        names |= initializer("gl", f"ARB.{stem}", f"GL_ARB_{stem}")
    return names


def _without_suffixes(modules: list[str]) -> Names:
    """Return what OpenGL adopted from some extensions, under its own names."""
    adopted = (re.sub("(Object|_)?(ARB|EXT)$", "", name) for name in _joined(modules))
    return {name: gl_names()[name] for name in adopted if name in gl_names()}


def shader_names() -> Names:
    others = (
        "glAttachShader glDetachShader glDeleteShader glGetAttachedShaders glGetProgramInfoLog glGetShaderInfoLog "
        "glGetShaderiv GL_INFO_LOG_LENGTH GL_COMPILE_STATUS GL_LINK_STATUS GL_VALIDATE_STATUS"
    )
    adopted = _without_suffixes([f"ARB.{stem}" for stem in _SHADER_EXTENSIONS.split()])
    return TYPES | adopted | {name: gl_names()[name] for name in others.split()}


def framebuffer_names() -> Names:
    def checkFramebufferStatus() -> bool:
        """Return True, or raise GLError if the bound framebuffer is not complete."""
        if (status := gl.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER)) != gl.GL_FRAMEBUFFER_COMPLETE:
            raise gl.GLError(status, "checkFramebufferStatus", (), "the framebuffer is not complete", result=status)
        return True

    modules = _FRAMEBUFFER_EXTENSIONS.split()
    return TYPES | _joined(modules) | _without_suffixes(modules) | {"checkFramebufferStatus": checkFramebufferStatus}


@functools.cache
def library_names(library: str) -> Names:
    """Return the names of immediate.glu or immediate.glut, which are imported only now."""
    with standard_modules_first():
        names = named(exported(importlib.import_module(f"immediate.{library}")))
    return TYPES | {name: as_through_ctypes(value, library == "glu") for name, value in names.items()}


def glu_extension(stem: str, pattern: str) -> Names:
    """Return the names of GLU that fit a pattern and end in EXT."""
    names = {name: value for name, value in library_names("glu").items() if re.fullmatch(f"({pattern}).*EXT", name)}
    return names | initializer("glu", f"EXT.{stem}", f"GLU_EXT_{stem}")
