// Texture lookup for each target (OpenGL 2.1, sections 3.8.7 to 3.8.14).

// Core has no GL_CLAMP. It is a clamp of the coordinate, then a lookup that may blend with the border.
// Stopping just short of the end keeps a nearest filter on the last texel.
vec3 confine(vec3 place, bvec3 clamped, vec3 size) {
    return mix(place, clamp(place, vec3(0.0), size * 0.999999), clamped);
}

// The clamp must not change the level of detail. Where that shows, the lookup is `graded`.
#define LOOK_UP_IN(sampler, result, axes, coordinates) \
    result look_up(sampler image, vec4 coordinate, bvec3 clamped, bool graded) { \
        vec3 place = coordinate.stp / coordinate.q, confined = confine(place, clamped, vec3(1.0)); \
        return graded ? textureGrad(image, coordinates, dFdx(place.axes), dFdy(place.axes)) : texture(image, coordinates); \
    }
#define LOOK_UP_IN_RECTANGLE(sampler, result, coordinates) \
    result look_up(sampler image, vec4 coordinate, bvec3 clamped, bool graded) { \
        vec3 place = coordinate.stp / coordinate.q, confined = confine(place, clamped, vec3(textureSize(image), 1.0)); \
        return texture(image, coordinates); \
    }

#if TEXTURED
LOOK_UP_IN(sampler1D, vec4, s, confined.s)
LOOK_UP_IN(sampler2D, vec4, st, confined.st)
LOOK_UP_IN(sampler3D, vec4, stp, confined)
LOOK_UP_IN(sampler1DShadow, float, s, confined)
LOOK_UP_IN(sampler2DShadow, float, st, confined)
LOOK_UP_IN_RECTANGLE(sampler2DRect, vec4, confined.st)
LOOK_UP_IN_RECTANGLE(sampler2DRectShadow, float, confined)

vec4 look_up(samplerCube image, vec4 coordinate, bvec3 clamped, bool graded) {
    return texture(image, coordinate.stp);
}
#endif
