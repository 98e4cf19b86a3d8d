// Stipple, antialiasing and point sprites (OpenGL 2.1, sections 3.3 to 3.5).

#if STROKED
// See strokes.vert.
in vec4 im_ScaledStroke;
#define im_Stroke (im_ScaledStroke * gl_FragCoord.w)
#else
const vec4 im_Stroke = vec4(0.0);
#endif

#if MIXED_MODES
flat in int im_Mode;
#define MODE im_Mode
#else
#define MODE (POINTS == 1 ? ENUM_POINT : POLYGONS == 0 ? ENUM_LINE : STROKED == 1 ? FRONT_MODE : ENUM_FILL)
#endif

bool is_point() {
    return MODE == ENUM_POINT;
}

vec2 point_coordinate() {
#if POINTS && FLIPS_SPRITES
    return vec2(gl_PointCoord.x, 1.0 - gl_PointCoord.y);
#elif POINTS
    return gl_PointCoord;
#else
    return im_Stroke.xy;
#endif
}

bool passes_stipple() {
#if LINE_STIPPLE && STROKED
    int step = int(max(im_Stroke.w, 0.0) / line_stipple_repeat);
    if (MODE == ENUM_LINE) return (int(line_stipple_pattern) >> (step & 15) & 1) == 1;
#endif
#if POLYGON_STIPPLE && POLYGONS
    int bit = (int(gl_FragCoord.y) & 31) * 32 + (int(gl_FragCoord.x) & 31);
    if (MODE == ENUM_FILL) return (int(polygon_stipple[bit >> 6][bit >> 4 & 3]) >> (bit & 15) & 1) == 1;
#endif
    return true;
}

// Return the share of the pixel that the primitive covers, or less than 0 if there is no fragment.
float coverage() {
#if SMOOTH_LINES && STROKED
    if (MODE == ENUM_LINE) {
        vec2 inside = clamp(vec2(0.5 * max(line_width, 1.0) + 0.5, im_Stroke.z) - abs(im_Stroke.xy), 0.0, 1.0);
        return inside.x * inside.y;
    }
#endif
#if SENDS_POINT_SIZE
    if (is_point()) {
        float size = im_Sent_size_and_fading.x, fade = im_Sent_size_and_fading.y;
#if SMOOTH_POINTS
        // The square is a pixel wider than the point. Coverage falls over the pixel that the circle runs through.
        float inside = 0.5 * size - length(point_coordinate() - 0.5) * (size + 1.0);
        if (inside <= (MULTISAMPLED == 1 ? 0.0 : -0.5)) return -1.0;
        if (MULTISAMPLED == 0) fade *= min(inside + 0.5, 1.0);
#endif
        return fade;
    }
#endif
    return 1.0;
}
