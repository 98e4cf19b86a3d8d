#version 330 core
// The frame around every vertex stage: the fixed one, a program's own, or the one for pixel rectangles.
// Each is an im_Main that writes the built-in results. Macros in capitals come from immediate/state/variants.py
// and immediate/backend/variants.py.

#include "uniforms.glsl"
#include "varyings.glsl"
#include "built_in_vertex.glsl"
#include "point_size.glsl"
#include "shadow.glsl"

#if HAS_VARYINGS
out Varyings {
    EACH_VARYING(DECLARE_MEMBER)
} next;
#endif
#if STROKED
flat out int im_Index;
#endif

// Every variant must give a vertex the same depth, or passes drawn with GL_EQUAL would fight.
invariant gl_Position;

#if IMAGE
#include "image_vertex.glsl"
#elif USER_VERTEX
void im_Main();
#else
#include "fixed_vertex.glsl"
#endif
#include "capture.glsl"

#define DECLARE_SHARED(type, name) type im_Shared_##name;
EACH_SHARED_VARYING(DECLARE_SHARED)
#define DECLARE_SHARER(n) void im_Share##n();
EACH_VERTEX_SHARER(DECLARE_SHARER)

void main() {
    im_Main();
    // What a program's shader leaves unwritten is undefined. Drivers give it these values, and programs rely on it.
#define FALL_BACK(result, value) result = value;
    EACH_UNWRITTEN(FALL_BACK)

#if READS_COLOR
    next.front_color = clamp(im_FrontColor, 0.0, 1.0);
#if HAS_BACK_COLORS
    next.back_color = clamp(im_BackColor, 0.0, 1.0);
#endif
#endif
#if READS_SECONDARY
    next.front_secondary = clamp(im_FrontSecondaryColor, 0.0, 1.0);
#if HAS_BACK_COLORS
    next.back_secondary = clamp(im_BackSecondaryColor, 0.0, 1.0);
#endif
#endif
#if READS_FOG
    next.fog_distance = im_FogFragCoord;
#endif
#define SEND_COORDINATE(n) next.coordinate##n = im_TexCoord[n];
    EACH_COORDINATE(SEND_COORDINATE)
#define SHARE(n) im_Share##n();
    EACH_VERTEX_SHARER(SHARE)
#define SEND_SHARED(type, name) next.name = im_Shared_##name;
    EACH_SHARED_VARYING(SEND_SHARED)

#if POINTS || POINT_MODE
    vec2 size = size_and_fade(im_ClipVertex);
    gl_PointSize = size.x + (SMOOTH_POINTS == 1 ? 1.0 : 0.0);
#if SENDS_POINT_SIZE
    next.size_and_fading = size;
#endif
#endif

#if !WRITES_CLIP_DISTANCE
#define CLIP(n) gl_ClipDistance[n] = dot(clip_planes[n], im_ClipVertex);
    EACH_CLIP_PLANE(CLIP)
#endif
#if STROKED
    im_Index = gl_VertexID;
#endif
#if CAPTURE
    capture();
#endif
}
