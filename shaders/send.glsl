// Hand a vertex's built-in results to the rasteriser, from the last of the vertex and geometry stages.

#include "point_size.glsl"
#include "point_place.glsl"
#include "viewport_room.glsl"

#if STROKED
#define DECLARE_GLOBAL(qualifier, type, name) type im_Sent_##name;
EACH_VARYING(DECLARE_GLOBAL)
#else
EACH_VARYING(DECLARE_OUTPUT)
#endif

#if CLAMPS_VERTEX_COLORS
#define CLAMPED(color) clamp(color, 0.0, 1.0)
#else
#define CLAMPED(color) color
#endif

float plane_distance(int plane) {
    return dot(clip_planes[plane], im_ClipVertex);
}

void send_results() {
    // What a program's shader leaves unwritten is undefined. Drivers give it these values, and programs rely on it.
#define FALL_BACK(result, value) result = value;
    EACH_UNWRITTEN(FALL_BACK)
#if !WRITES_CLIP_VERTEX && (CLIPPED || READ_BACK)
    im_ClipVertex = inverse(im_Projection) * gl_Position;
#endif

#if AVOIDS_EYE_PLANE && !STROKED && !READ_BACK
    // A vertex level with the eye is out of view. This driver projects it all the same, and the result overflows.
    float least = 1e-4 * max(abs(gl_Position.x), abs(gl_Position.y));
    if (abs(gl_Position.w) < least) gl_Position.w = -least;
#endif

#if READS_COLOR
    im_Sent_front_color = CLAMPED(im_FrontColor);
#if HAS_BACK_COLORS
    im_Sent_back_color = CLAMPED(im_BackColor);
#endif
#endif
#if READS_SECONDARY
    im_Sent_front_secondary = CLAMPED(im_FrontSecondaryColor);
#if HAS_BACK_COLORS
    im_Sent_back_secondary = CLAMPED(im_BackSecondaryColor);
#endif
#endif
#if READS_FOG
    im_Sent_fog_distance = im_FogFragCoord;
#endif
#if !READ_BACK
#define SEND_COORDINATE(n) im_Sent_coordinate##n = im_TexCoord[n];
    EACH_COORDINATE(SEND_COORDINATE)
#endif

#if POINTS || POINT_MODE || DRIVER_POINTS
#if !WRITES_POINT_SIZE
    im_PointSize = point_size;
#endif
    vec2 size = size_and_fade(im_ClipVertex);
    gl_PointSize = size.x + (SMOOTH_POINTS == 1 ? 1.0 : 0.0);
#if POINTS && ROOMY
    bool seen = all(lessThanEqual(abs(gl_Position.xy), gl_Position.ww));
    gl_Position = seen ? IN_ROOM(on_pixel_grid(gl_Position, size.x)) : vec4(4.0, 4.0, 0.0, 1.0);
#endif
#if SENDS_POINT_SIZE
    im_Sent_size_and_fading = size;
#endif
#endif

#if SENDS_DISTANCES && WRITES_CLIP_DISTANCE
#define CLIP(n) im_Sent_distance##n = gl_ClipDistance[n];
#elif SENDS_DISTANCES
#define CLIP(n) im_Sent_distance##n = plane_distance(n);
#elif !WRITES_CLIP_DISTANCE && !READ_BACK && DRIVER_CLIPS
#define CLIP(n) gl_ClipDistance[n] = plane_distance(n);
#else
#define CLIP(n)
#endif
    EACH_CLIP_PLANE(CLIP)
}
