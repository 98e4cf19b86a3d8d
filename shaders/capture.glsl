// What transform feedback keeps of a vertex, for selection, feedback, the raster position and line stipple.
// The layout matches immediate/core/device/capture.py, which also says what CAPTURE_SURFACE is for.
// With the position, these are the 64 components that every driver lets a vertex shader write.

#if CAPTURE
out vec4 im_Captured[7 + LAYOUT_TEXTURE_UNITS];

void capture() {
    im_Captured[0] = gl_Position;
    im_Captured[1] = clamp(im_FrontColor, 0.0, 1.0);
    im_Captured[2] = clamp(HAS_BACK_COLORS == 1 ? im_BackColor : im_FrontColor, 0.0, 1.0);
    im_Captured[3] = clamp(im_FrontSecondaryColor, 0.0, 1.0);
    im_Captured[4] = vec4(FOG_FROM_COORDINATE == 1 || USER_VERTEX == 1 ? im_FogFragCoord : length(im_ClipVertex.xyz));
#ifdef CAPTURE_SURFACE
#if HAS_NORMAL
    im_Captured[3] = vec4(im_Normal, 0.0);
#else
    im_Captured[3] = vec4(0.0, 0.0, 1.0, 0.0);
#endif
#if USER_VERTEX
    im_Captured[4] = gl_Position;
#else
    im_Captured[4] = im_Vertex;
#endif
#endif
    im_Captured[5] = im_Captured[6] = vec4(1.0);
#define CAPTURE_DISTANCE(n) im_Captured[5 + n / 4][n % 4] = plane_distance(n);
#if !WRITES_CLIP_DISTANCE
    EACH_CLIP_PLANE(CAPTURE_DISTANCE)
#endif
#define CAPTURE_COORDINATE(n) im_Captured[7 + n] = im_TexCoord[n];
    EACH_COORDINATE(CAPTURE_COORDINATE)
}
#endif
