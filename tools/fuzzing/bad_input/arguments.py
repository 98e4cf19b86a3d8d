"""Arguments that any entry point is likely to accept on the stage of stage.py, chosen by their names."""

from __future__ import annotations

import ctypes
import functools
import inspect
import random
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from fuzzing.bad_input.stage import ASSEMBLY, BUFFER_TARGETS, SOURCES, SPARE, TEXTURES, Stage
from fuzzing.differential.dice import enums
from immediate import gl
from immediate.core.commands import (
    color_tables,
    convolution_filters,
    fog,
    generic_attributes,
    histograms,
    lighting,
    rasterization,
    texture_environment,
    texture_queries,
)
from immediate.core.commands.sampler_objects import SAMPLER_PARAMETER
from immediate.core.commands.texture_objects import TEX_PARAMETER
from immediate.core.formats.pixel_formats import CHANNELS
from immediate.core.state.table import BIASES, PIXEL_STORE, SCALES

Maker = Callable[[random.Random, Stage, str], Any]


def _among(values: Iterable[Any] | str) -> Maker:
    choices = enums(values) if isinstance(values, str) else list(values)
    return lambda dice, stage, name: dice.choice(choices)


def _numbers(dice: random.Random, stage: Stage, name: str) -> Any:
    """Enough for any call, in one of the forms that programs use."""
    values = dice.choices((0, 1, 1, 2), k=16) * 20
    forms: list[Callable[[], Any]] = [
        lambda: values,
        lambda: tuple(value / 2 for value in values),
        lambda: np.array(values, dice.choice(("f4", "f8", "i4", "u4", "u1"))),
        lambda: (ctypes.c_float * len(values))(*values),
        lambda: bytes(8 * len(values)),
    ]
    return dice.choice(forms)()


def _pointer(dice: random.Random, stage: Stage, name: str) -> Any:
    return dice.choice((None, 0, ctypes.c_void_p(16))) if dice.random() < 0.3 else _numbers(dice, stage, name)


def _output(dice: random.Random, stage: Stage, name: str) -> Any:
    return dice.choice((None, None, np.zeros(4096, "f4"), np.zeros(4096, "i4"), (ctypes.c_double * 2048)()))


def _shaped(*shape: int) -> Maker:
    return lambda dice, stage, name: np.ones(shape) if dice.random() < 0.5 else np.ones(shape).tolist()


def _texture_target(dice: random.Random, stage: Stage, name: str) -> int:
    count = re.search(r"(\d)D", name)
    if "Multisample" in name:
        return gl.GL_TEXTURE_2D_MULTISAMPLE if "2D" in name else gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY
    if "Compressed" in name and "3D" in name:
        return gl.GL_TEXTURE_2D_ARRAY
    if name.endswith("TexImage2D") and dice.random() < 0.3:
        return dice.choice(enums("PROXY_TEXTURE_2D TEXTURE_RECTANGLE TEXTURE_CUBE_MAP_POSITIVE_X TEXTURE_1D_ARRAY"))
    return TEXTURES[int(count[1]) if count else 2]


def _location(dice: random.Random, stage: Stage, name: str) -> int:
    form = name.removeprefix("glUniform").removesuffix("v")
    return stage.locations.get(form, 0)


_PIXEL_TYPES = "UNSIGNED_BYTE UNSIGNED_BYTE FLOAT FLOAT HALF_FLOAT INT UNSIGNED_INT_8_8_8_8 UNSIGNED_INT_24_8 BITMAP "
_PIXEL_TYPES += "UNSIGNED_INT_5_9_9_9_REV UNSIGNED_INT_10F_11F_11F_REV FLOAT_32_UNSIGNED_INT_24_8_REV"
_FORMATS = enums("RGBA RGBA RGBA RGB RGB LUMINANCE DEPTH_COMPONENT STENCIL_INDEX COLOR_INDEX DEPTH_STENCIL") * 4
_STATE = "VIEWPORT MODELVIEW_MATRIX CURRENT_COLOR LINE_WIDTH COMPRESSED_TEXTURE_FORMATS TIMESTAMP MAX_LIGHTS"
_PARAMETER_VALUES = [0, 1, 1, 2, 0.5, *enums("LINEAR MODULATE REPEAT EYE_LINEAR")]

# A pattern for a function's name without its "gl", one for a parameter's, and the values. The first match counts.
_RULES: list[tuple[str, str, Maker]] = [
    # Debug output.
    (".*Debug", "source", _among("DEBUG_SOURCE_APPLICATION")),
    (".*Debug", "type", _among("DEBUG_TYPE_OTHER")),
    ("DebugMessageControl", "severity", _among("DONT_CARE")),
    ("DebugMessageControl", "ids", _numbers),
    (".*Debug", "severity", _among("DEBUG_SEVERITY_HIGH")),
    ("GetDebug", "(?!count|bufSize).*", _output),
    ("DebugMessageCallback", "callback", _among([None, lambda *message: None])),
    ("DebugMessageCallback", "userParam", _pointer),
    ("Debug|PushDebug|Object", "buf|message|label", _among(["words", b"bytes"])),
    ("Debug|PushDebug|Object", "length", _among([-1, 3])),
    (".*Label", "identifier", _among("TEXTURE BUFFER")),
    (".*Label", "name", _among([1, 2])),
    (".*Label", "ptr", lambda dice, stage, name: stage.sync),
    ("Get.*Label", "label", _output),
    # The imaging subset.
    (".*Color(Sub)?Table", "target", _among("COLOR_TABLE COLOR_TABLE PROXY_COLOR_TABLE")),
    (".*Filter1D", "target", _among("CONVOLUTION_1D")),
    (".*Separable", "target", _among("SEPARABLE_2D")),
    (".*Convolution", "target", _among("CONVOLUTION_2D")),
    (".*Histogram", "target", _among("HISTOGRAM")),
    (".*Minmax", "target", _among("MINMAX")),
    (".*ColorTable", "pname", _among(color_tables.COLOR_TABLE_QUERY.sizes)),
    (".*Convolution", "pname", _among(convolution_filters.CONVOLUTION_QUERY.sizes)),
    (".*Histogram", "pname", _among(histograms.HISTOGRAM_QUERY.sizes)),
    (".*Minmax", "pname", _among(histograms.MINMAX_QUERY.sizes)),
    (".*(Table|Filter|Histogram|Minmax)", "type", _among(_PIXEL_TYPES)),
    ("Get.*(Table|Filter)", "table|image|row|column|span", _output),
    (".*(Table|Filter)", "table|image|row|column", _pointer),
    # OpenGL ES.
    ("", "shadertype", _among("VERTEX_SHADER")),
    ("", "precisiontype", _among("HIGH_FLOAT LOW_INT")),
    ("GetShaderPrecision", "range|precision", _output),
    ("ShaderBinary", "shaders", lambda dice, stage, name: stage.shaders * 2),
    # Assembly programs.
    ("(Bind|Is)ProgramARB", "program", _among([0, 1, 2])),
    (".*Program.*(ARB|EXT)$", "target", _among(ASSEMBLY)),
    ("ProgramString", "format", _among("PROGRAM_FORMAT_ASCII_ARB")),
    ("ProgramString", "len", _among([len(text) for text in ASSEMBLY.values()])),
    ("ProgramString", "string", _among(ASSEMBLY.values())),
    ("GetProgramString", "pname", _among("PROGRAM_STRING_ARB")),
    ("GetProgramString", "string", _output),
    ("GetProgramivARB", "pname", _among("PROGRAM_LENGTH_ARB MAX_PROGRAM_PARAMETERS_ARB")),
    ("Program.*Parameter", "params", _numbers),
    # Objects.
    ("", "program|obj", lambda dice, stage, name: stage.program),
    ("AttachShader", "shader", lambda dice, stage, name: stage.spare_shader),
    ("", "shader", lambda dice, stage, name: dice.choice(stage.shaders)),
    ("", "sampler", lambda dice, stage, name: stage.sampler),
    ("", "sync", lambda dice, stage, name: stage.sync),
    ("(Bind|Is)VertexArray", "array", lambda dice, stage, name: stage.vertex_array),
    ("", "location", _location),
    ("BeginQuery|QueryCounter", "id", _among([3, SPARE])),
    ("", "id|framebuffer|renderbuffer|list", _among([1, 1, 2, 3])),
    ("FramebufferTexture(1D|3D|Layer)", "texture", _among(TEXTURES)),
    ("BindTexture|FramebufferTexture|IsTexture", "texture", _among([2])),
    ("BindBuffer|TexBuffer|IsBuffer", "buffer", _among([1, 2, 3])),
    ("Delete|AreTextures|PrioritizeTextures", "(?!n$|count$|range$|priorities|residences).*", _among([[1, 2, 3]])),
    ("Gen[A-Z]", "(?!n$|count$|range$).*", _output),
    # Targets.
    ("Framebuffer|CheckFramebuffer|(Get|Bind)Framebuffer", "target", _among("FRAMEBUFFER READ_FRAMEBUFFER")),
    (".*Renderbuffer", "target|renderbuffertarget", _among("RENDERBUFFER")),
    ("BindBuffer(Base|Range)", "target", _among("UNIFORM_BUFFER TRANSFORM_FEEDBACK_BUFFER")),
    ("TexBuffer", "target", _among("TEXTURE_BUFFER")),
    ("BindBuffer", "target", _among("ARRAY_BUFFER ELEMENT_ARRAY_BUFFER PIXEL_UNPACK_BUFFER")),
    (".*Buffer", "target|readTarget|writeTarget", _among(BUFFER_TARGETS)),
    ("QueryCounter", "target", _among("TIMESTAMP")),
    (".*Query", "target", _among("SAMPLES_PASSED TIME_ELAPSED PRIMITIVES_GENERATED")),
    ("(Get)?TexEnv", "target", _among("TEXTURE_ENV")),
    ("MultiTexCoord|.*ActiveTexture", "target|texture", _among("TEXTURE0 TEXTURE1")),
    ("Map1|GetMap", "target", _among("MAP1_VERTEX_3")),
    ("Map2", "target", _among("MAP2_VERTEX_3")),
    ("Hint", "target", _among("FOG_HINT")),
    ("ClampColor", "target", _among("CLAMP_READ_COLOR CLAMP_VERTEX_COLOR")),
    (".*(abled?i|i_v)$", "target", _among("BLEND")),
    ("", "target|textarget", _texture_target),
    # The names of parameters.
    ("(Get)?LightModel", "pname", _among(lighting.LIGHT_MODEL.sizes)),
    ("(Get)?Light", "pname", _among(lighting.LIGHT.sizes)),
    ("(Get)?Material", "pname", _among(lighting.MATERIAL_SET.sizes)),
    ("Fog", "pname", _among(fog.FOG.sizes)),
    ("PointParameter", "pname", _among(rasterization.POINT_PARAMETER.sizes)),
    ("(Get)?TexEnv", "pname", _among(texture_environment.TEX_ENV.sizes)),
    ("(Get)?TexGen", "pname", _among(texture_environment.TEX_GEN.sizes)),
    ("(Get)?TexParameter", "pname", _among(TEX_PARAMETER.sizes)),
    ("(Get)?SamplerParameter", "pname", _among(SAMPLER_PARAMETER.sizes)),
    ("GetTexLevel", "pname", _among(texture_queries.TEX_LEVEL_PARAMETER.sizes)),
    ("GetVertexAttribPointer", "pname", _among("VERTEX_ATTRIB_ARRAY_POINTER")),
    ("GetVertexAttrib", "pname", _among(generic_attributes.VERTEX_ATTRIB.sizes)),
    ("PixelStore", "pname", _among(PIXEL_STORE)),
    ("PixelTransfer", "pname", _among([*SCALES, *BIASES, *enums("INDEX_SHIFT INDEX_OFFSET MAP_COLOR")])),
    ("GetPointer", "pname", _among("VERTEX_ARRAY_POINTER SELECTION_BUFFER_POINTER")),
    ("GetBufferPointer", "pname", _among("BUFFER_MAP_POINTER")),
    ("GetBuffer", "pname", _among("BUFFER_SIZE BUFFER_MAP_LENGTH")),
    ("GetFramebuffer", "pname", _among("FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE FRAMEBUFFER_ATTACHMENT_RED_SIZE")),
    ("GetRenderbuffer", "pname", _among("RENDERBUFFER_WIDTH")),
    ("GetQueryObject", "pname", _among("QUERY_RESULT QUERY_RESULT_AVAILABLE")),
    ("GetQuery", "pname", _among("CURRENT_QUERY")),
    ("Get(Shader|Program|Object)", "pname", _among("INFO_LOG_LENGTH")),
    ("GetHandle", "pname", _among("PROGRAM_OBJECT_ARB")),
    ("GetSync", "pname", _among("SYNC_STATUS")),
    ("GetMultisample", "pname", _among("SAMPLE_POSITION")),
    ("GetActiveUniformBlock", "pname", _among("UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES")),
    ("GetActiveUniforms", "pname", _among("UNIFORM_TYPE")),
    ("", "pname", _among(_STATE)),
    # Other enums.
    ("NewList", "mode", _among("COMPILE COMPILE_AND_EXECUTE")),
    ("MatrixMode", "mode", _among("MODELVIEW PROJECTION TEXTURE COLOR")),
    ("RenderMode", "mode", _among("RENDER SELECT FEEDBACK")),
    ("ShadeModel", "mode", _among("FLAT")),
    ("FrontFace", "mode", _among("CW")),
    ("ProvokingVertex", "mode", _among("FIRST_VERTEX_CONVENTION")),
    ("ColorMaterial", "mode", _among("EMISSION")),
    ("Hint", "mode", _among("NICEST")),
    ("BeginConditional", "mode", _among("QUERY_WAIT")),
    ("BlendEquation", "mode.*", _among("FUNC_ADD MAX")),
    ("PolygonMode|EvalMesh", "mode", _among("POINT LINE FILL")),
    ("CullFace", "mode", _among("FRONT")),
    ("", "mode", _among([*range(gl.GL_TRIANGLE_STRIP_ADJACENCY + 1), *[gl.GL_TRIANGLES] * 5])),
    ("", "primitiveMode", _among("TRIANGLES")),
    ("", "bufferMode", _among("INTERLEAVED_ATTRIBS SEPARATE_ATTRIBS")),
    (r".*P\dui", "type", _among("INT_2_10_10_10_REV UNSIGNED_INT_2_10_10_10_REV")),
    (".*Elements", "type", _among("UNSIGNED_BYTE UNSIGNED_SHORT UNSIGNED_INT")),
    (".*Pointer", "type", _among("FLOAT FLOAT DOUBLE SHORT INT HALF_FLOAT UNSIGNED_BYTE INT_2_10_10_10_REV FIXED")),
    ("CallLists", "type", _among("UNSIGNED_BYTE FLOAT INT 3_BYTES")),
    ("CopyPixels", "type", _among("COLOR DEPTH STENCIL DEPTH_STENCIL")),
    ("FeedbackBuffer", "type", _among("2D 4D_COLOR_TEXTURE")),
    ("CreateShader", "type", _among(SOURCES)),
    (".*(Image|Pixels)", "type", _among(_PIXEL_TYPES)),
    ("Compressed", "(internal)?format", _among("COMPRESSED_RED_RGTC1")),
    ("Interleaved", "format", _among("V2F C4UB_V3F T2F_C4F_N3F_V3F")),
    ("", "format", _among([*_FORMATS, *CHANNELS])),
    ("", "internalformat", _among("RGBA8 RGBA8 RGBA8 RGBA32F RGBA16 DEPTH_COMPONENT24 DEPTH24_STENCIL8 RGBA32I")),
    ("", "attachment", _among("COLOR_ATTACHMENT0 DEPTH_STENCIL_ATTACHMENT BACK_LEFT")),
    ("ClearBufferfi", "buffer", _among("DEPTH_STENCIL")),
    ("ClearBuffer", "buffer", _among("COLOR COLOR DEPTH STENCIL")),
    ("Clear$|Blit", "mask", _among("COLOR_BUFFER_BIT DEPTH_BUFFER_BIT ACCUM_BUFFER_BIT")),
    ("Push", "mask", _among("CURRENT_BIT ENABLE_BIT ALL_ATTRIB_BITS")),
    ("MapBufferRange", "access", _among("MAP_READ_BIT MAP_WRITE_BIT")),
    ("", "access", _among("READ_WRITE")),
    (".*ClientState", "array", _among("VERTEX_ARRAY COLOR_ARRAY")),
    ("GetString", "name", _among("EXTENSIONS")),
    ("(Get)?TexGen", "coord", _among("S Q")),
    ("", "cap", _among("BLEND DEPTH_TEST TEXTURE_2D LIGHTING")),
    ("", "face", _among("FRONT BACK")),
    ("", "light", _among("LIGHT0")),
    ("", "plane", _among("CLIP_PLANE0")),
    ("", "func", _among("LESS ALWAYS")),
    ("", "[sd]factor.*", _among("ONE SRC_ALPHA")),
    ("", "s?fail|zfail|zpass|dpfail|dppass", _among("KEEP INCR")),
    ("", "opcode", _among("XOR")),
    ("", "op", _among("ACCUM LOAD ADD MULT RETURN")),
    ("", "buf|src", _among("BACK COLOR_ATTACHMENT0")),
    ("", "bufs", _among([[gl.GL_BACK_LEFT, 0, 0]])),
    ("", "filter", _among("NEAREST")),
    ("", "usage", _among("DYNAMIC_DRAW")),
    ("", "query", _among("COEFF ORDER")),
    ("", "map", _among("PIXEL_MAP_I_TO_I PIXEL_MAP_S_TO_S PIXEL_MAP_I_TO_R PIXEL_MAP_R_TO_R")),
    ("", "condition", _among("SYNC_GPU_COMMANDS_COMPLETE")),
    ("", "timeout", _among("TIMEOUT_IGNORED")),
    # Text.
    ("ShaderSource", "count", _among([1])),
    ("ShaderSource", "length", _among([None, [5]])),
    ("", "string|varyings|uniformNames", _among([["kept", b"u1f", "member"]])),
    ("Get.*(Location|Index)$|Bind", "name|uniformBlockName", _among(["extra", b"u1f", "Block", "color"])),
    # Arrays and outputs.
    ("MultiDraw", "first|count|basevertex", _among([[0, 3, 3], np.array([3, 1, 2], "i4")])),
    ("MultiDraw", "indices", _among([[[0, 1, 2]] * 3, np.zeros((3, 3), "u4"), [0, 0, 0]])),
    ("DrawElementsu", "indices", _shaped(6)),
    ("GetActiveUniforms", "uniformIndices", _numbers),
    ("GetActiveUniform", "uniformCount", _among([1, 2])),
    ("", "uniformBlockIndex", _among([0])),
    ("Vertices", "positions|colors|normals|texcoords", _shaped(6, 3)),
    ("(Vertex|Color|Normal|TexCoord)$", "values", _among([(1, 0, 1), ([1, 0, 1],), (np.ones(3),)])),
    (".*Pointer(u?[bsi]|f|d)$", "array", _shaped(6, 3)),
    ("DrawPixels.|Tex.*Image", "array", _shaped(4, 4, 4, 4)),
    ("Rect.v", "v1|v2", _numbers),
    ("", "outputType", _among([bytes, None])),
    ("MapBufferRange|FlushMapped", "length", _among([16])),
    (
        "Get|Read|Are|Select|Feedback",
        "params|data|array|values|v|val|img|mask|equation|pointer|buffer|length|infoLog|source|shaders|residences",
        _output,
    ),
    ("GetAttached", "count", _output),
    ("GetActive|GetTransform|GetUniformIndices", "size|type|name|uniform(Block)?Name|uniformIndices", _output),
    ("PolygonStipple", "mask", _pointer),
    ("", "pointer|indices|pixels|bitmap", _pointer),
    ("", "data|lists|m|points|equation|priorities|values", _numbers),
    (
        ".*v$|(Light|Material|TexParameter)$",
        "(?!index|count|transpose|normalized|drawbuffer|mapsize|level).*",
        _numbers,
    ),
    # Numbers.
    ("", "param", _among(_PARAMETER_VALUES)),
    ("Compressed", "width|height|depth", _among([4])),
    ("Compressed", "imageSize", _among([8, 32])),
    ("Map[12]", "[uv]?stride", _among([3, 6])),
    (".*Pointer", "size", _among([2, 3, 3, 4])),
    ("(Select|Feedback)Buffer", "size", _among([64])),
    ("", "width|height|depth|size|mapsize", _among([1, 2, 4, 4])),
    ("Draw", "count", _among([3, 6, 150])),
    ("", "n|count|drawcount|instancecount|uniformCount|range|un|vn|[uv]?order|samples", _among([1, 1, 2, 3])),
    ("", "bufSize|maxLength|maxCount|end|writeOffset", _among([32])),
    ("", "level|border|flags|stride|.*[oO]ffset|layer|drawbuffer|maskNumber|first|start", _among([0] * 7 + [1])),
    ("", "left|bottom|[uvij]1", _among([0])),
    ("", "zFar|[uvij]2", _among([2])),
    ("", "right|top|zNear", _among([1])),
    ("", ".*", _among([0, 1, 1.0])),
]
_COMPILED = [(re.compile(function), re.compile(parameter), maker) for function, parameter, maker in _RULES]


@functools.cache
def _makers(name: str) -> list[tuple[inspect.Parameter, Maker]]:
    parameters = list(inspect.signature(getattr(gl, name)).parameters.values())
    rules = [(parameter, maker) for function, parameter, maker in _COMPILED if function.match(name[2:])]
    return [(each, next(maker for rule, maker in rules if rule.fullmatch(each.name))) for each in parameters]


def likely_arguments(dice: random.Random, stage: Stage, name: str) -> list[Any]:
    arguments: list[Any] = []
    for parameter, maker in _makers(name):
        value = maker(dice, stage, name)
        arguments += (
            (value if isinstance(value, tuple) else ()) if parameter.kind is parameter.VAR_POSITIONAL else [value]
        )
    return arguments
