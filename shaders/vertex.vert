#version 330 core
// The frame around every vertex stage: the fixed one, a program's own, or the one for pixel rectangles.
// Each is an im_Main that writes the built-in results. Macros in capitals come from immediate/core/state/variants.py
// and immediate/glsl/variants.py. pruning.py there cuts out what a variant does not use, and says how to lay a file out.

#include "uniforms.glsl"
#include "texel_arrays.glsl"
#include "varyings.glsl"
#include "built_in_vertex.glsl"
#include "shadow.glsl"
#include "confine.glsl"

#if STROKED
// This is the first pass of strokes.vert. Transform feedback keeps the bits of the position and of the varyings.
#define DECLARE_KEPT(n) flat out uvec4 im_Kept##n;
EACH_KEPT_TEXEL(DECLARE_KEPT)
uniform vec4 im_Round;   // With very many varyings, the pass is made several times, and each round keeps some.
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
#define SEND_SHARED(type, name) im_Sent_##name = im_Shared_##name;
    EACH_SHARED_VARYING(SEND_SHARED)
#endif
#if STROKED
#define CLEAR_KEPT(n) im_Kept##n = uvec4(0u);
    EACH_KEPT_TEXEL(CLEAR_KEPT)
    im_Kept0 = floatBitsToUint(gl_Position);
#define KEEP(name, round, n, components, as_bits) \
    if (ROUNDS == 1 || int(im_Round.x) == round) im_Kept##n.components = as_bits(im_Sent_##name);
    EACH_KEPT(KEEP)
#endif
#if READ_BACK
    read_back();
#endif
}
