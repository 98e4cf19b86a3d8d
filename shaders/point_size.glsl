// The size of a point (OpenGL 2.1, section 3.3).

#if USER_VERTEX || USER_GEOMETRY || USER_FRAGMENT
#define im_PointWidth point_size   // A program may need every attribute for itself.
#else
in float im_PointWidth;            // As an attribute, glPointSize does not end a draw call.
#endif

// Return the width in pixels, and what its alpha is multiplied by.
vec2 size_and_fade(vec4 eye) {
    float size = PROGRAM_POINT_SIZE == 1 ? im_PointSize : im_PointWidth;
#if ATTENUATED_POINTS
    float range = length(eye.xyz);
    size *= inversesqrt(dot(point_attenuation, vec3(1.0, range, range * range)));
#endif
#if !PROGRAM_POINT_SIZE
    size = min(max(size, point_size_limits.x), point_size_limits.y);
#endif
#if MULTISAMPLED
    if (max(size, 0.0) < point_fade_threshold) {
        float share = max(size, 0.0) / point_fade_threshold;
        return vec2(point_fade_threshold, share * share);
    }
#elif !SMOOTH_POINTS && !POINT_SPRITES
    size = ceil(size - 0.5);   // Old OpenGL rounds to whole pixels, and core does not. Mesa rounds a half down.
#endif
    return vec2(clamp(size, 1.0, 1e6), 1.0);
}
