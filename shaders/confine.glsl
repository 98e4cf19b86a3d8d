// Core has no GL_CLAMP. It is a clamp of the coordinate, then a lookup that may blend with the border.

// Stopping just short of the end keeps a nearest filter on the last texel.
vec3 confine(vec3 place, bvec3 clamped, vec3 size) {
    return mix(place, clamp(place, vec3(0.0), size * 0.999999), clamped);
}

// immediate/glsl/clamping.py puts these around the coordinates of a program's own lookups.
// They leave the coordinate as it was in im_Place, for its derivatives.
vec3 im_Place;

vec3 im_Confine(vec3 place, bvec3 clamped, vec3 size) {
    im_Place = place;
    return confine(place, clamped, size);
}

float im_Confine(float place, bvec3 clamped, vec3 size) {
    return im_Confine(vec3(place), clamped, size).s;
}

vec2 im_Confine(vec2 place, bvec3 clamped, vec3 size) {
    return im_Confine(vec3(place, 0.0), clamped, size).st;
}

vec4 im_Confine(vec4 place, bvec3 clamped, vec3 size) {
    return vec4(im_Confine(place.stp, clamped, size), place.q);
}

vec2 im_ConfineProj(vec2 place, bvec3 clamped, vec3 size) {
    return vec2(im_Confine(place.s / place.t, clamped, size), 1.0);
}

vec3 im_ConfineProj(vec3 place, bvec3 clamped, vec3 size) {
    return vec3(im_Confine(place.st / place.p, clamped, size), 1.0);
}

vec4 im_ConfineProj(vec4 place, bvec3 clamped, vec3 size) {
    return vec4(im_Confine(place.stp / place.q, clamped, size), 1.0);
}
