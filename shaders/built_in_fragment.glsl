// The built-in inputs and results of a fragment shader (GLSL 1.20, sections 7.2 and 7.6).
// A translated shader starts with the paragraphs whose names it mentions. GLSL reserves the prefix gl_, so it is im_.

// Plain globals, which fragment.frag sets before the shader runs, and reads after.
vec4 im_Color, im_SecondaryColor;
vec4 im_TexCoord[LAYOUT_TEXTURE_UNITS];
float im_FogFragCoord;
vec2 im_PointCoord;
vec4 im_FragData[LAYOUT_DRAW_BUFFERS];
#define im_FragColor im_FragData[0]

// The driver counts the triangles of a draw, and a quad or a polygon has several.
int im_PrimitiveID;
