// Texture lookup for each target (OpenGL 2.1, sections 3.8.7 to 3.8.14).

// Each of these is the body of a function of `coordinate` and `format`.
// The clamp must not change the level of detail. Where that shows, the lookup is `graded`.
#if EMULATES_SAMPLING
#include "emulated_sampling.glsl"
#define LOOK_UP_IN(n, image, clamped, graded, axes, coordinates) \
    vec3 place = coordinate.stp / coordinate.q, confined = confine(place, clamped, vec3(1.0)); \
    float share = within(n, padded(textureSize(image, 0)), place, confined), spacing = exp2(BIAS(n)); \
    return spread(with_border( \
        graded ? textureGrad(image, coordinates, dFdx(place.axes) * spacing, dFdy(place.axes) * spacing) \
               : texture(image, coordinates, BIAS(n)), \
        n, share, place.p \
    ), format);
#define LOOK_UP_IN_RECTANGLE(n, image, clamped, coordinates) \
    vec3 size = vec3(textureSize(image), 1.0), place = coordinate.stp / coordinate.q, confined = confine(place, clamped, size); \
    float share = within(n, vec3(size.st, 0.0), place / size, confined / size); \
    return spread(with_border(texture(image, coordinates), n, share, place.p), format);
#define LOOK_UP_IN_CUBE(n, image) return texture(image, coordinate.stp, BIAS(n));
#else
#define LOOK_UP_IN(n, image, clamped, graded, axes, coordinates) \
    vec3 place = coordinate.stp / coordinate.q, confined = confine(place, clamped, vec3(1.0)); \
    if (graded) return spread(textureGrad(image, coordinates, dFdx(place.axes), dFdy(place.axes)), format); \
    return spread(texture(image, coordinates), format);
#define LOOK_UP_IN_RECTANGLE(n, image, clamped, coordinates) \
    vec3 confined = confine(coordinate.stp / coordinate.q, clamped, vec3(textureSize(image), 1.0)); \
    return spread(texture(image, coordinates), format);
#define LOOK_UP_IN_CUBE(n, image) return texture(image, coordinate.stp);
#endif

#define LOOK_UP_WITH_sampler1D(n, image, clamped, graded) LOOK_UP_IN(n, image, clamped, graded, s, confined.s)
#define LOOK_UP_WITH_sampler2D(n, image, clamped, graded) LOOK_UP_IN(n, image, clamped, graded, st, confined.st)
#define LOOK_UP_WITH_sampler3D(n, image, clamped, graded) LOOK_UP_IN(n, image, clamped, graded, stp, confined)
#define LOOK_UP_WITH_sampler1DShadow(n, image, clamped, graded) LOOK_UP_IN(n, image, clamped, graded, s, confined)
#define LOOK_UP_WITH_sampler2DShadow(n, image, clamped, graded) LOOK_UP_IN(n, image, clamped, graded, st, confined)
#define LOOK_UP_WITH_sampler2DRect(n, image, clamped, graded) LOOK_UP_IN_RECTANGLE(n, image, clamped, confined.st)
#define LOOK_UP_WITH_sampler2DRectShadow(n, image, clamped, graded) LOOK_UP_IN_RECTANGLE(n, image, clamped, confined)
#define LOOK_UP_WITH_samplerCube(n, image, clamped, graded) LOOK_UP_IN_CUBE(n, image)

#define DECLARE_IMAGE(n, sampler, unused, clamped, graded) \
    uniform sampler im_Image##n; \
    vec4 im_LookUp##n(vec4 coordinate, int format) { LOOK_UP_WITH_##sampler(n, im_Image##n, clamped, graded) }
EACH_UNIT(DECLARE_IMAGE)
