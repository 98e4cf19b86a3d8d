// The place of an aliased point (OpenGL 2.1, section 3.3.1).

// Old OpenGL centres a point of odd size on the pixel that holds it, and one of even size on the nearest corner.
// Core does not, so a point with whole window coordinates would fall between pixels, and get the wrong one.
vec4 on_pixel_grid(vec4 position, float size) {
#if MULTISAMPLED || SMOOTH_POINTS || POINT_SPRITES
    return position;
#else
    if (position.w <= 0.0 || any(greaterThan(abs(position.xy), position.ww))) return position;
    const float ROUNDING = 1.0 / 512.0;   // A whole coordinate may come through the matrices a little low.
    vec2 window = (0.5 * position.xy / position.w + 0.5) * im_Viewport.zw + ROUNDING;
    vec2 centre = (int(size) & 1) == 1 ? floor(window) + 0.5 : floor(window + 0.5);
    vec2 place = 2.0 * centre / im_Viewport.zw - 1.0;
    return vec4(place * position.w, position.zw);
#endif
}
