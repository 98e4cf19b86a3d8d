// OpenGL ES has no bias in its samplers, and may have no border. The driver then clamps to the edge, and this blends
// the border colour in (OpenGL 2.1, section 3.8.8).

// For each unit, the border colour. Then: a bit for each axis that has a border, and one more for a linear
// magnification; the minification filter; the bias; and the function of a depth comparison.
uniform vec4 im_Sampling[2 * LAYOUT_TEXTURE_UNITS];
#define BIAS(n) im_Sampling[2 * n + 1].z

// These turn a size or a coordinate into three numbers, the missing ones of which count for nothing.
vec3 padded(float given) {
    return vec3(given, 0.0, 0.0);
}

vec3 padded(vec2 given) {
    return vec3(given, 0.0);
}

vec3 padded(vec3 given) {
    return given;
}

// Return how much of a lookup falls within the texture. `place` is before GL_CLAMP, and `confined` after.
float within(int unit, vec3 size, vec3 place, vec3 confined) {
    ivec2 how = ivec2(im_Sampling[2 * unit + 1].xy);
    float detail = log2(max(max(length(dFdx(place) * size), length(dFdy(place) * size)), 1e-10)) + BIAS(unit);
    bool linear = detail > 0.0 ? (how.y & 1) == 1 : how.x > 7;
    if (how.y > ENUM_LINEAR) size = floor(size * exp2(-floor(max(detail, 0.0) + 0.5)));
    vec3 share = vec3(greaterThanEqual(confined, vec3(0.0))) * vec3(lessThan(confined, vec3(1.0)));
    if (linear) share = clamp(min(confined, 1.0 - confined) * max(size, 1.0) + 0.5, 0.0, 1.0);
    share = mix(vec3(1.0), share, notEqual(how.x & ivec3(1, 2, 4), ivec3(0)));
    return share.x * share.y * share.z;
}

vec4 with_border(vec4 texel, int unit, float share, float reference) {
    return mix(im_Sampling[2 * unit], texel, share);
}

// A comparison function has a bit for each of less, equal and greater.
float with_border(float passed, int unit, float share, float reference) {
    float depth = im_Sampling[2 * unit].r, clamped = clamp(reference, 0.0, 1.0);
    int order = clamped < depth ? 0 : clamped == depth ? 1 : 2;
    return mix(float(int(im_Sampling[2 * unit + 1].w) >> order & 1), passed, share);
}
