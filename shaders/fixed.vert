#version 330 core
// The fixed vertex stage. Macros in capitals come from immediate/state/variants.py.

#include "uniforms.glsl"
#include "varyings.glsl"
#include "palette.glsl"
#include "normals.glsl"
#include "lighting.glsl"
#include "texture_coordinates.glsl"

layout(location = LAYOUT_POSITION) in vec4 in_position;
layout(location = LAYOUT_NORMAL) in vec3 in_normal;
layout(location = LAYOUT_COLOR) in vec4 in_color;
layout(location = LAYOUT_SECONDARY_COLOR) in vec3 in_secondary_color;
layout(location = LAYOUT_FOG_COORDINATE) in float in_fog_coordinate;
layout(location = LAYOUT_TRANSFORM) in float in_transform;
layout(location = LAYOUT_MATERIAL) in float in_material;
#define DECLARE_INPUT(n, slot, modes) layout(location = slot) in vec4 in_coordinate##n;
EACH_VERTEX_UNIT(DECLARE_INPUT)

#define DECLARE_MEMBER(qualifier, type, name) qualifier type name;
out Varyings {
    EACH_VARYING(DECLARE_MEMBER)
#if STROKED
    flat int index;
#endif
} next;

// Every variant must give a vertex the same depth, or passes drawn with GL_EQUAL would fight.
invariant gl_Position;

void main() {
    mat4 modelview = palette_matrix(int(in_transform));
    vec4 eye = modelview * in_position;
    vec3 normal = eye_normal(modelview, in_normal);
    gl_Position = projection * eye;

#if LIGHTING
    vec3 position = eye.w == 0.0 ? eye.xyz : eye.xyz / eye.w;
    Material front = track_color(palette_material(int(in_material)), ENUM_FRONT, in_color);
    light_face(front, position, normal, next.front_color, next.front_secondary);
#if HAS_BACK_COLORS
    Material back = track_color(palette_material(int(in_material) + 4), ENUM_BACK, in_color);
    light_face(back, position, -normal, next.back_color, next.back_secondary);
#endif
#else
    next.front_color = clamp(in_color, 0.0, 1.0);
    next.front_secondary = clamp(in_secondary_color, 0.0, 1.0);
#endif

    next.fog_distance = FOG_FROM_COORDINATE == 1 ? in_fog_coordinate : abs(eye.z);

#define SET_COORDINATE(n, slot, modes) \
    next.coordinate##n = texture_matrices[n] * generate(modes, units[n], in_coordinate##n, in_position, eye, normal);
    EACH_VERTEX_UNIT(SET_COORDINATE)

#define CLIP(n) gl_ClipDistance[n] = dot(clip_planes[n], eye);
    EACH_CLIP_PLANE(CLIP)

#if STROKED
    next.index = gl_VertexID;
#endif
}
