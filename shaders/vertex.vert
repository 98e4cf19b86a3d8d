#version 330 core
// The frame around every vertex stage: the fixed one, a program's own, or the one for pixel rectangles.
// Each is an im_Main that writes the built-in results. Macros in capitals come from immediate/core/state/variants.py
// and immediate/glsl/variants.py. pruning.py there cuts out what a variant does not use, and says how to lay a file out.

#include "uniforms.glsl"
#include "varyings.glsl"
#include "built_in_vertex.glsl"
#include "shadow.glsl"
#include "confine.glsl"

#if STROKED
flat out int im_Index;
#endif

// Every variant must give a vertex the same depth, or passes drawn with GL_EQUAL would fight.
invariant gl_Position;

#if USER_GEOMETRY
// See built_in_geometry.glsl.
#define DECLARE_PASSED(name, type) out im_Passed##name { type passed_value; } im_Out##name;
EACH_PASSED(DECLARE_PASSED)
#else
#include "send.glsl"
#endif

#if IMAGE
#include "image_vertex.glsl"
#elif USER_VERTEX
void im_Main();
#else
#include "fixed_vertex.glsl"
#endif
#include "read_back.glsl"

#define DECLARE_SHARED(type, name) type im_Shared_##name;
EACH_SHARED_VARYING(DECLARE_SHARED)
#define DECLARE_SHARER(n) void im_Share##n();
EACH_VERTEX_SHARER(DECLARE_SHARER)

void main() {
    im_Main();
#if USER_GEOMETRY
#define PASS(name, type) im_Out##name.passed_value = im_##name;
    EACH_PASSED(PASS)
#else
    send_results();
#define SHARE(n) im_Share##n();
    EACH_VERTEX_SHARER(SHARE)
#define SEND_SHARED(type, name) next.name = im_Shared_##name;
    EACH_SHARED_VARYING(SEND_SHARED)
#endif
#if STROKED
    im_Index = gl_VertexID;
#endif
#if READ_BACK
    read_back();
#endif
}
