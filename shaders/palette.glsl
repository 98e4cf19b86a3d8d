// Modelview matrices and materials live in one texture, and each vertex says where its own start.
// So changing either does not end a draw call.

#if DIRECT
// All vertices of the draw have the same ones, so uniforms save the fetches.
uniform vec4 im_OneModelview[4];
#if LIGHTING   // An unlit draw has no material to give it, and a driver may keep a uniform that is never read.
uniform vec4 im_OneMaterial[8];
#endif
#define MODELVIEW_TEXEL(n) im_OneModelview[n]
#define MATERIAL_TEXEL(n) im_OneMaterial[n]
#else
uniform FLOAT_TEXELS im_Palette;
// Vertices in static buffers count their matrices from x, and materials from y. Each instance's lie z further on.
uniform vec4 im_PaletteStart;
#define INSTANCE_START (im_PaletteStart.xy + im_PaletteStart.z * float(gl_InstanceID))
#define MODELVIEW_TEXEL(n) TEXEL(im_Palette, int(INSTANCE_START.x + im_Transform) + n)
#define MATERIAL_TEXEL(n) TEXEL(im_Palette, int(INSTANCE_START.y + im_Material) + n)
#endif

#if TINTED
#define VERTEX_COLOR MODELVIEW_TEXEL(-1)
#else
#define VERTEX_COLOR im_Color
#endif

mat4 palette_modelview() {
    return mat4(MODELVIEW_TEXEL(0), MODELVIEW_TEXEL(1), MODELVIEW_TEXEL(2), MODELVIEW_TEXEL(3));
}

struct Material {
    vec4 ambient;
    vec4 diffuse;
    vec4 specular;
    vec3 emission;
    float shininess;
};

#if LIGHTING
// The front face's four texels come first, then the back's.
Material palette_material(int first) {
    vec4 last = MATERIAL_TEXEL(first + 3);
    return Material(MATERIAL_TEXEL(first), MATERIAL_TEXEL(first + 1), MATERIAL_TEXEL(first + 2), last.rgb, last.a);
}
#endif
