#version 330 core
// The frame around the fixed fragment stage or a program's own: the built-in inputs before it, and stipple,
// antialiasing and the alpha test after it.

#include "uniforms.glsl"
#include "texel_arrays.glsl"
#include "varyings.glsl"
#include "built_in_fragment.glsl"

EACH_VARYING(DECLARE_INPUT)
#if STROKED && READS_PRIMITIVE
flat in int im_Number;
#else
#define im_Number gl_PrimitiveID
#endif

#include "coverage.glsl"
#include "alpha_test.glsl"
#include "shadow.glsl"
#include "confine.glsl"
#include "image_fragment.glsl"

#if USER_FRAGMENT
void im_Main();
#else
#include "fixed_fragment.glsl"
#endif

#define DECLARE_SHARED(type, name) type im_Shared_##name;
EACH_SHARED_VARYING(DECLARE_SHARED)
#define DECLARE_SHARER(n) void im_Share##n();
EACH_FRAGMENT_SHARER(DECLARE_SHARER)

#if OWN_RESULT
float im_Cover(float coverage);   // Scales the alpha of an output that the program declared, and returns it.
#endif
uniform vec4 im_Numbering;   // The draw's first primitive, and the bits to drop from the driver's count.
#if RESULTS
layout(location = 0) out vec4 im_Results[RESULTS];
#endif

#if HAS_BACK_COLORS
#define FACING(name) (gl_FrontFacing ? im_Sent_front_##name : im_Sent_back_##name)
#elif USER_VERTEX && CLAMPS_VERTEX_COLORS
// The linker drops a colour's constant and repeated components, and llvmpipe's linear rasteriser then misplaces the
// others. It takes no shader that clamps.
#define FACING(name) clamp(im_Sent_front_##name, 0.0, 1.0)
#else
#define FACING(name) im_Sent_front_##name
#endif

void main() {
#if READS_COLOR
    im_Color = FACING(color);
#endif
#if READS_SECONDARY
    im_SecondaryColor = FACING(secondary);
#endif
#if READS_FOG
    im_FogFragCoord = im_Sent_fog_distance;
#endif
    im_PointCoord = point_coordinate();
#if READS_PRIMITIVE && USER_GEOMETRY
    im_PrimitiveID = gl_PrimitiveID;
#elif READS_PRIMITIVE
    im_PrimitiveID = IMAGE == 0 ? int(im_Numbering.x) + (im_Number >> int(im_Numbering.y)) : 0;
#endif
#define RECEIVE_COORDINATE(n) \
    im_TexCoord[n] = (REPLACED >> n & 1) == 1 && is_point() ? vec4(im_PointCoord, 0.0, 1.0) : im_Sent_coordinate##n;
    EACH_COORDINATE(RECEIVE_COORDINATE)
#define RECEIVE_SHARED(type, name) im_Shared_##name = im_Sent_##name;
    EACH_SHARED_VARYING(RECEIVE_SHARED)
#define SHARE(n) im_Share##n();
    EACH_FRAGMENT_SHARER(SHARE)
#if IMAGE
    bool inked = read_image();
#else
    bool inked = passes_stipple();
#endif

    im_Main();

    // Discarding only now keeps the derivatives in im_Main defined.
    float share = coverage();
#if SENDS_DISTANCES && !DRIVER_CLIPS
#define CLIP(n) inked = inked && im_Sent_distance##n >= 0.0;
    EACH_CLIP_PLANE(CLIP)
#endif
    // A shader that might discard loses the early depth test, so only smooth points have their coverage tested.
    if (!inked || SMOOTH_POINTS == 1 && is_point() && share < 0.0) discard;
#if READS_CONSTANTS
    // This factor is 1. In a shader that only copies and multiplies, Mesa 22's llvmpipe reads the first uniform for all.
    share *= min(float(gl_FrontFacing) + 1.0, 1.0);
#endif
#if OWN_RESULT
    float alpha = im_Cover(share);
#else
    float alpha = im_FragData[0].a * share;
#endif
#if ALPHA_TEST
    if (!passes_alpha_test(clamp(alpha, 0.0, 1.0))) discard;
#endif
#if CLAMPS_FRAGMENT_COLORS
#define WRITE_RESULT(n, source) im_Results[n] = clamp(im_FragData[source], 0.0, 1.0) * vec4(1.0, 1.0, 1.0, share);
#else
#define WRITE_RESULT(n, source) im_Results[n] = im_FragData[source] * vec4(1.0, 1.0, 1.0, share);
#endif
    EACH_RESULT(WRITE_RESULT)
#if LOGIC_OPERAND == ENUM_ONE_MINUS_SRC_COLOR || LOGIC_OPERAND == ENUM_ONE
#define ADAPT_RESULT(n, source) im_Results[n] = LOGIC_OPERAND == ENUM_ONE ? vec4(1.0) : 1.0 - im_Results[n];
    EACH_RESULT(ADAPT_RESULT)
#endif
}
