// What transform feedback keeps of a vertex, for the tools, and for what needs a program's own vertex shader on the CPU.
// The layout is that of immediate/core/device/vertex_rows.py. read_back.py there says what READ_BACK_SURFACE is for.
// With the position, these are the 64 components that every driver lets a vertex shader write.

#if READ_BACK
vec4 im_ReadBack[7 + LAYOUT_TEXTURE_UNITS];
// OpenGL ES 3.0 cannot keep an array.
#define DECLARE_ROW(n) out vec4 im_Kept##n;
EACH_KEPT_TEXEL(DECLARE_ROW)

void read_back() {
    im_ReadBack[0] = gl_Position;
    im_ReadBack[1] = clamp(im_FrontColor, 0.0, 1.0);
    im_ReadBack[2] = clamp(HAS_BACK_COLORS == 1 ? im_BackColor : im_FrontColor, 0.0, 1.0);
    im_ReadBack[3] = clamp(im_FrontSecondaryColor, 0.0, 1.0);
    im_ReadBack[4] = vec4(FOG_FROM_COORDINATE == 1 || USER_VERTEX == 1 ? im_FogFragCoord : length(im_ClipVertex.xyz));
#ifdef READ_BACK_SURFACE
#if HAS_NORMAL
    im_ReadBack[3] = vec4(im_Normal, 0.0);
#else
    im_ReadBack[3] = vec4(0.0, 0.0, 1.0, 0.0);
#endif
#if USER_VERTEX
    im_ReadBack[4] = gl_Position;
#else
    im_ReadBack[4] = im_Vertex;
#endif
#endif
    im_ReadBack[5] = im_ReadBack[6] = vec4(1.0);
#define READ_BACK_DISTANCE(n) im_ReadBack[5 + n / 4][n % 4] = plane_distance(n);
#if !WRITES_CLIP_DISTANCE
    EACH_CLIP_PLANE(READ_BACK_DISTANCE)
#endif
#define READ_BACK_COORDINATE(n) im_ReadBack[7 + n] = im_TexCoord[n];
    EACH_COORDINATE(READ_BACK_COORDINATE)
#define KEEP_ROW(n) im_Kept##n = im_ReadBack[n];
    EACH_KEPT_TEXEL(KEEP_ROW)
}
#endif
