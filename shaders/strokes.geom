#version 330 core
// Wide lines, and polygons drawn as lines or points (OpenGL 2.1, sections 3.4.2, 3.5.4 and 3.5.5).
// Core has no wide lines and no mode per face, so each line and point becomes two triangles here.

#include "uniforms.glsl"
#include "varyings.glsl"

#if POLYGONS
// The corners are vertices 0, 2 and 4. The one after a corner repeats it if the edge that starts there is drawn.
layout(triangles_adjacency) in;
layout(triangle_strip, max_vertices = 12) out;
const int LAST = 4;
#else
layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;
const int LAST = 1;
#endif

#define DECLARE_MEMBER(qualifier, type, name) qualifier type name;
in Varyings {
    EACH_VARYING(DECLARE_MEMBER)
    flat int index;
} previous[];

out Varyings {
    EACH_VARYING(DECLARE_MEMBER)
} next;

invariant gl_Position;

bool front = true;
float depth_offset = 0.0;

// Unlike mix, this gives both ends exactly.
vec4 between(int a, int b, float along) {
    vec4 start = gl_in[a].gl_Position, end = gl_in[b].gl_Position;
    return along == 0.0 ? start : along == 1.0 ? end : mix(start, end, along);
}

// Emit the point that lies `along` the way from vertex a to vertex b, moved by `pixels`.
void emit(int a, int b, float along, vec2 pixels) {
    vec4 position = between(a, b, along);
    gl_Position = position + position.w * vec4(2.0 * pixels / viewport.zw, depth_offset, 0.0);
#define CLIP(n) gl_ClipDistance[n] = mix(gl_in[a].gl_ClipDistance[n], gl_in[b].gl_ClipDistance[n], along);
    EACH_CLIP_PLANE(CLIP)
#define INTERPOLATE(qualifier, type, name) next.name = mix(previous[a].name, previous[b].name, along);
    EACH_VARYING(INTERPOLATE)
#if FLAT_SHADED
#define COLOR(name) previous[LAST].name
#else
#define COLOR(name) mix(previous[a].name, previous[b].name, along)
#endif
#if HAS_BACK_COLORS
    next.front_color = front ? COLOR(front_color) : COLOR(back_color);
    next.front_secondary = front ? COLOR(front_secondary) : COLOR(back_secondary);
#else
    next.front_color = COLOR(front_color);
    next.front_secondary = COLOR(front_secondary);
#endif
    EmitVertex();
}

void line(int a, int b) {
    // Behind the eye a vertex has no place on the screen, so the near plane cuts the line first.
    vec2 inside = vec2(gl_in[a].gl_Position.z + gl_in[a].gl_Position.w, gl_in[b].gl_Position.z + gl_in[b].gl_Position.w);
    if (inside.x < 0.0 && inside.y < 0.0) return;
    float crossing = inside.x / (inside.x - inside.y);
    float from = inside.x < 0.0 ? crossing : 0.0, to = inside.y < 0.0 ? crossing : 1.0;
    vec4 start = between(a, b, from), end = between(a, b, to);
    vec2 run = (end.xy / end.w - start.xy / start.w) * viewport.zw;
    // An aliased line is widened along the minor axis, not at right angles to itself.
    vec2 side = (abs(run.x) >= abs(run.y) ? vec2(0.0, 0.5) : vec2(0.5, 0.0)) * max(floor(line_width + 0.5), 1.0);
    emit(a, b, from, -side);
    emit(a, b, from, side);
    emit(a, b, to, -side);
    emit(a, b, to, side);
    EndPrimitive();
}

#if POLYGONS

void point(int a) {
    vec4 position = gl_in[a].gl_Position;
    if (any(greaterThan(abs(position.xyz), position.www))) return;
    float radius = 0.5 * max(ceil(point_size - 0.5), 1.0);
    emit(a, a, 0.0, vec2(-radius, -radius));
    emit(a, a, 0.0, vec2(radius, -radius));
    emit(a, a, 0.0, vec2(-radius, radius));
    emit(a, a, 0.0, vec2(radius, radius));
    EndPrimitive();
}

void edge(int mode, int a, int b) {
    if (previous[a].index != previous[a + 1].index) return;
    if (mode == ENUM_LINE) line(a, b);
    else point(a);
}

void main() {
    // Homogeneous coordinates give the facing and the depth slope even for corners behind the eye.
    vec4 a = gl_in[0].gl_Position, b = gl_in[2].gl_Position, c = gl_in[4].gl_Position;
    mat3 cofactors = mat3(cross(b.xyw, c.xyw), cross(c.xyw, a.xyw), cross(a.xyw, b.xyw));
    float area = dot(a.xyw, cofactors[0]);
    front = (area > 0.0) == (FRONT_FACE == ENUM_CCW);
    if (CULLED == ENUM_FRONT_AND_BACK || CULLED == (front ? ENUM_FRONT : ENUM_BACK)) return;

    int mode = front ? FRONT_MODE : BACK_MODE;
    if ((mode == ENUM_FILL ? OFFSET_FILL : mode == ENUM_LINE ? OFFSET_LINE : OFFSET_POINT) == 1) {
        vec2 slope = area == 0.0 ? vec2(0.0) : abs((cofactors * vec3(a.z, b.z, c.z)).xy / area) * 2.0 / viewport.zw;
        float span = depth_range.y - depth_range.x;
        const float RESOLUTION = 1.0 / 8388608.0;   // Two steps of a 24-bit buffer, which a float can always add.
        float constant = span == 0.0 ? 0.0 : offset_units * RESOLUTION * 2.0 / span;
        depth_offset = sign(span) * offset_factor * max(slope.x, slope.y) + constant;
    }

    if (mode == ENUM_FILL) {
        emit(0, 0, 0.0, vec2(0.0));
        emit(2, 2, 0.0, vec2(0.0));
        emit(4, 4, 0.0, vec2(0.0));
    } else {
        edge(mode, 0, 2);
        edge(mode, 2, 4);
        edge(mode, 4, 0);
    }
}

#else

void main() {
    line(0, 1);
}

#endif
