"""Valid programs that between them use all that the translator rewrites, for the validator and the GLSL fuzzer."""

from __future__ import annotations

from collections.abc import Sequence

from immediate import gl

VERTEX, GEOMETRY, FRAGMENT = gl.GL_VERTEX_SHADER, gl.GL_GEOMETRY_SHADER, gl.GL_FRAGMENT_SHADER
Sample = list[tuple[int, str]]

_LIT = """
varying vec3 normal, toward[2];
void main() {
    vec4 eye = gl_ModelViewMatrix * gl_Vertex;
    normal = gl_NormalMatrix * gl_Normal;
    for (int i = 0; i < 2; i++) toward[i] = gl_LightSource[i].position.xyz - eye.xyz;
    gl_TexCoord[0] = gl_TextureMatrix[0] * gl_MultiTexCoord0;
    gl_FrontColor = gl_Color * gl_FrontMaterial.diffuse;
    gl_BackColor = gl_ModelViewMatrixInverse[0];
    gl_FogFragCoord = gl_FogCoord;  /* As it is. */
    gl_ClipVertex = eye;
    gl_PointSize = gl_Point.size;
    gl_Position = ftransform();
}
"""
_SHADOWED = """#version 120
#extension GL_ARB_texture_rectangle : enable
#define LIT(n) max(dot(normalize(normal), normalize(toward[n])), 0.0)
varying vec3 normal, toward[2];
varying vec4 gl_TexCoord[1];
uniform sampler2D texture;
uniform sampler2DShadow depths;
float round(float x) { return floor(x + 0.5); }  // Later a built-in.
void main() {
    float flat = round(LIT(0) + LIT(1)) * shadow2DProj(depths, gl_TexCoord[0]).r;
    vec4 color = gl_Color * texture2D(texture, gl_TexCoord[0].st + gl_PointCoord) * flat + gl_SecondaryColor;
    gl_FragColor = mix(gl_Fog.color, color, gl_FogFragCoord);
}
"""
_CORE = """#version 330 core
layout(location = 0) in vec4 place;
layout(std140) uniform Camera { mat4 projection; };
out Shared { vec3 tint; flat int number; noperspective mat2 turn; } sent;
void main() {
    gl_Position = projection * place;
    sent.tint = place.xyz; sent.number = gl_VertexID + gl_InstanceID; sent.turn = mat2(place);
}
"""
_CORE_FRAGMENT = """#version 330 core
in Shared { vec3 tint; flat int number; noperspective mat2 turn; };
layout(location = 0) out vec4 result;
layout(location = 1) out vec4 second;
void main() { result = vec4(tint, number); second = turn[1].xyxy; }
"""
_STRUCT = "#version 150 compatibility\nstruct Data { vec3 tint; float weights[2]; };\n"
_PASSING = """#version 150 compatibility
void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color; gl_TexCoord[1] = gl_Vertex; }
"""
_GEOMETRY = """#version 150 compatibility
layout(triangles) in;
layout(%s, max_vertices = 3) out;
void main() {
    for (int n = 0; n < 3; n++) {
        gl_Position = gl_ModelViewProjectionMatrix * gl_in[n].gl_Position;
        gl_FrontColor = gl_in[n].gl_FrontColor;
        gl_TexCoord[1] = gl_in[n].gl_TexCoord[1];
        EmitVertex();
    }
}
"""
_ATTRIBUTES = [f"a{n}" for n in range(15)]

SAMPLES: dict[str, Sample] = {
    "lit": [(VERTEX, _LIT), (FRAGMENT, _SHADOWED)],
    "vertex alone": [(VERTEX, "void main() { gl_Position = ftransform(); }")],
    "fragment alone": [(FRAGMENT, "void main() { gl_FragData[0] = gl_Color; gl_FragData[2] = gl_TexCoord[7]; }")],
    "several shaders": [
        (FRAGMENT, "uniform mat4 projection; vec4 coverage(vec4 previous) { return projection * previous; }"),
        (FRAGMENT, "#if __VERSION__ > 100\nvec4 coverage(vec4);\n#endif\n"
         "void main() { gl_FragColor = coverage(gl_Color); }"),
    ],
    "shader4": [
        (FRAGMENT, "#version 120\n#extension GL_EXT_gpu_shader4 : require\n"
         "#ifndef GL_EXT_gpu_shader4\n#error\n#endif\n"
         "uniform sampler2D image; uniform samplerCubeShadow depths; uniform unsigned int bits = 3u;"
         "varying out vec4 o;"
         "void main() { o = texelFetch2D(image, textureSize2D(image, 0) >> bits, 0) * shadowCube(depths, gl_Color); }"),
    ],
    "embedded": [
        (VERTEX, "#version 100\nattribute vec4 place; varying lowp vec4 tint;"
         "void main() { gl_Position = tint = place; }"),
        (FRAGMENT, "#version 100\n#ifdef GL_ES\nprecision mediump float;\n#endif\nvarying lowp vec4 tint;"
         "void main() { gl_FragColor = tint / float(gl_MaxVaryingVectors); }"),
    ],
    "core": [(VERTEX, _CORE), (FRAGMENT, _CORE_FRAGMENT)],
    "struct": [
        (VERTEX, _STRUCT + "out Data d; void main() { gl_Position = gl_Vertex; d = Data(gl_Normal, float[2](0, 1)); }"),
        (FRAGMENT, _STRUCT + "in Data d; out vec4 result; void main() { result = vec4(d.tint, d.weights[1]); }"),
    ],
    "clip distance": [
        (VERTEX, "#version 130\nflat out vec4 gl_FrontColor;\nvoid main() { gl_Position = gl_FrontColor = gl_Vertex;"
         " gl_ClipDistance[0] = gl_Vertex.x; }"),
    ],
    "all attributes": [
        (VERTEX, f"attribute vec4 {', '.join(_ATTRIBUTES)}; void main() {{ gl_Position = {' + '.join(_ATTRIBUTES)}; }}")
    ],
    **{f"geometry {output}": [(VERTEX, _PASSING), (GEOMETRY, _GEOMETRY % output)]
       for output in ("points", "line_strip", "triangle_strip")},
}  # fmt: skip


def build(sample: Sequence[tuple[int, str | bytes]]) -> tuple[int, str]:
    """Compile and link on the current canvas. Return the program, or 0 and the log of what failed."""
    program, log = gl.glCreateProgram(), b""
    for stage, source in sample:
        shader = gl.glCreateShader(stage)
        gl.glShaderSource(shader, source)
        gl.glCompileShader(shader)
        compiled = gl.glGetShaderiv(shader, gl.GL_COMPILE_STATUS)
        log = gl.glGetShaderInfoLog(shader)
        gl.glAttachShader(program, shader)
        gl.glDeleteShader(shader)
        if not compiled:
            break
    else:
        gl.glLinkProgram(program)
        if gl.glGetProgramiv(program, gl.GL_LINK_STATUS):
            return program, ""
        log = gl.glGetProgramInfoLog(program)
    gl.glDeleteProgram(program)
    return 0, log.decode()
