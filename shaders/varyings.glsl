// What is interpolated across a primitive. EACH_VARYING(X) expands X(qualifier, type, name) for each one.
// The converter puts the vertex that gives a flat primitive its colour where core looks for it: last, or first.

#define DECLARE_OUTPUT(qualifier, type, name) qualifier out type im_Sent_##name;
#define DECLARE_INPUT(qualifier, type, name) qualifier in type im_Sent_##name;

#if FLAT_SHADED
#define SHADED flat
#else
#define SHADED smooth
#endif

#define HAS_BACK_COLORS (POLYGONS * TWO_SIDED)
#define MIXED_MODES (STROKED && POLYGONS && FRONT_MODE != BACK_MODE)
#define POINT_MODE (STROKED && POLYGONS && (FRONT_MODE == ENUM_POINT || BACK_MODE == ENUM_POINT))
#define SENDS_POINT_SIZE (POINT_MODE || POINTS && (SMOOTH_POINTS || MULTISAMPLED))

#if READS_COLOR && HAS_BACK_COLORS
#define COLORS(X) X(SHADED, vec4, front_color) X(SHADED, vec4, back_color)
#elif READS_COLOR
#define COLORS(X) X(SHADED, vec4, front_color)
#else
#define COLORS(X)
#endif

#if READS_SECONDARY && HAS_BACK_COLORS
#define SECONDARY_COLORS(X) X(SHADED, vec4, front_secondary) X(SHADED, vec4, back_secondary)
#elif READS_SECONDARY
#define SECONDARY_COLORS(X) X(SHADED, vec4, front_secondary)
#else
#define SECONDARY_COLORS(X)
#endif

#if READS_FOG
#define FOG_DISTANCE(X) X(smooth, float, fog_distance)
#else
#define FOG_DISTANCE(X)
#endif

#if SENDS_POINT_SIZE
#define PARTICULARS(X) X(flat, vec2, size_and_fading)
#elif IMAGE
#define PARTICULARS(X) X(smooth, vec2, image_place) X(flat, vec2, image_data)
#else
#define PARTICULARS(X)
#endif

#define EACH_VARYING(X) COLORS(X) SECONDARY_COLORS(X) FOG_DISTANCE(X) PARTICULARS(X) EACH_OTHER_VARYING(X)
