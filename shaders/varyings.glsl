// What is interpolated across a primitive. EACH_VARYING(X) expands X(qualifier, type, name) for each one.
// The converter puts the vertex that gives a flat primitive its colour last, where core looks for it.

#if FLAT_SHADED
#define SHADED flat
#else
#define SHADED smooth
#endif

#define COLORS(X) X(SHADED, vec4, front_color) X(SHADED, vec3, front_secondary)
#define HAS_BACK_COLORS (POLYGONS * LIGHTING * TWO_SIDED)

#if HAS_BACK_COLORS
#define BACK_COLORS(X) X(SHADED, vec4, back_color) X(SHADED, vec3, back_secondary)
#else
#define BACK_COLORS(X)
#endif

#define EACH_VARYING(X) COLORS(X) BACK_COLORS(X) X(smooth, float, fog_distance) EACH_TEXTURE_COORDINATE(X)
