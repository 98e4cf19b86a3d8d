// The fixed vertex stage (OpenGL 2.1, sections 2.11 and 2.14).

#include "palette.glsl"
#include "normals.glsl"
#include "lighting.glsl"
#include "texture_coordinates.glsl"

void im_Main() {
    mat4 modelview = palette_modelview();
    vec4 eye = modelview * im_Vertex;
    gl_Position = im_Projection * eye;
    im_ClipVertex = eye;
#if LIGHTING || GENERATED
    vec3 normal = eye_normal(modelview, im_Normal);
#endif

#if LIGHTING
    // As in drivers, a projection in the modelview matrix does not divide the position that is lit.
    vec3 position = eye.xyz * (im_Vertex.w == 0.0 ? 1.0 : 1.0 / im_Vertex.w);
    Material front = track_color(palette_material(0), ENUM_FRONT, VERTEX_COLOR);
    light_face(front, position, normal, im_FrontColor, im_FrontSecondaryColor);
#ifdef READ_BACK_SURFACE
    im_FrontColor = front.diffuse;
#endif
#if HAS_BACK_COLORS
    Material back = track_color(palette_material(4), ENUM_BACK, VERTEX_COLOR);
    light_face(back, position, -normal, im_BackColor, im_BackSecondaryColor);
#endif
#else
    im_FrontColor = VERTEX_COLOR;
    im_FrontSecondaryColor = im_SecondaryColor;
#endif

    im_FogFragCoord = FOG_FROM_COORDINATE == 1 ? im_FogCoord : abs(eye.z);

#if GENERATED
#define COORDINATE(n) generate(GENERATION##n, units[n], im_MultiTexCoord##n, im_Vertex, eye, normal)
#else
#define COORDINATE(n) im_MultiTexCoord##n
#endif
#define SET_COORDINATE(n) \
    im_TexCoord[n] = COORDINATE(n); \
    if (TRANSFORMED##n) im_TexCoord[n] = texture_matrices[n] * im_TexCoord[n];
    EACH_COORDINATE(SET_COORDINATE)
}
