// Texture lookup for each target (OpenGL 2.1, sections 3.8.7 to 3.8.14).

// Each of these is the body of a function of `coordinate` and `format`.
// The clamp must not change the level of detail. Where that shows, the lookup is `graded`.
#define LOOK_UP_IN(image, clamped, graded, axes, coordinates) \
    vec3 place = coordinate.stp / coordinate.q, confined = confine(place, clamped, vec3(1.0)); \
    if (graded) return spread(textureGrad(image, coordinates, dFdx(place.axes), dFdy(place.axes)), format); \
    return spread(texture(image, coordinates), format);
#define LOOK_UP_IN_RECTANGLE(image, clamped, coordinates) \
    vec3 confined = confine(coordinate.stp / coordinate.q, clamped, vec3(textureSize(image), 1.0)); \
    return spread(texture(image, coordinates), format);

#define LOOK_UP_WITH_sampler1D(image, clamped, graded) LOOK_UP_IN(image, clamped, graded, s, confined.s)
#define LOOK_UP_WITH_sampler2D(image, clamped, graded) LOOK_UP_IN(image, clamped, graded, st, confined.st)
#define LOOK_UP_WITH_sampler3D(image, clamped, graded) LOOK_UP_IN(image, clamped, graded, stp, confined)
#define LOOK_UP_WITH_sampler1DShadow(image, clamped, graded) LOOK_UP_IN(image, clamped, graded, s, confined)
#define LOOK_UP_WITH_sampler2DShadow(image, clamped, graded) LOOK_UP_IN(image, clamped, graded, st, confined)
#define LOOK_UP_WITH_sampler2DRect(image, clamped, graded) LOOK_UP_IN_RECTANGLE(image, clamped, confined.st)
#define LOOK_UP_WITH_sampler2DRectShadow(image, clamped, graded) LOOK_UP_IN_RECTANGLE(image, clamped, confined)
#define LOOK_UP_WITH_samplerCube(image, clamped, graded) return texture(image, coordinate.stp);

#define DECLARE_IMAGE(n, sampler, unused, clamped, graded) \
    uniform sampler im_Image##n; \
    vec4 im_LookUp##n(vec4 coordinate, int format) { LOOK_UP_WITH_##sampler(im_Image##n, clamped, graded) }
EACH_UNIT(DECLARE_IMAGE)
