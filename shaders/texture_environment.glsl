// Texture lookup and the texture functions (OpenGL 2.1, section 3.8.13).
// Luminance and intensity were copied into the colour channels at upload, and a missing alpha is 1.

// Core has no GL_CLAMP. It is a clamp of the coordinate, then a lookup that may blend with the border.
vec4 look_up(sampler2D image, vec4 coordinate, bvec2 clamped) {
    vec2 place = coordinate.st / coordinate.q;
    return texture(image, mix(place, clamp(place, 0.0, 1.0), clamped));
}

vec4 apply_texture(int mode, int format, vec4 fragment, vec4 texel, vec4 constant) {
    vec4 result = fragment * texel;
    if (mode == ENUM_REPLACE) {
        result = texel;
    } else if (mode == ENUM_DECAL) {
        bool defined = format == ENUM_RGB || format == ENUM_RGBA;
        result = vec4(mix(fragment.rgb, texel.rgb, defined ? texel.a : 0.0), fragment.a);
    } else if (mode == ENUM_BLEND) {
        result.rgb = mix(fragment.rgb, constant.rgb, texel.rgb);
        if (format == ENUM_INTENSITY) result.a = mix(fragment.a, constant.a, texel.a);
    } else if (mode == ENUM_ADD) {
        result.rgb = fragment.rgb + texel.rgb;
        if (format == ENUM_INTENSITY) result.a = fragment.a + texel.a;
    }
    if (format == ENUM_ALPHA) result.rgb = fragment.rgb;
    if (format == ENUM_RGB || format == ENUM_LUMINANCE) result.a = fragment.a;
    return clamp(result, 0.0, 1.0);
}
