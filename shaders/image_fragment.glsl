// The fragments of bitmaps and pixel rectangles (OpenGL 2.1, sections 3.6.4 and 3.7).

#if IMAGE == ENUM_BITMAP
uniform FLOAT_TEXELS im_Palette;

// The bits lie in the palette, row after row, 16 to a float. The data says where they start, and the width.
bool read_image() {
    ivec2 place = ivec2(im_Sent_image_place), data = ivec2(im_Sent_image_data);
    int bit = place.y * data.y + place.x;
    return (int(TEXEL(im_Palette, data.x + (bit >> 6))[bit >> 4 & 3]) >> (bit & 15) & 1) == 1;
}

#elif IMAGE == ENUM_ALPHA
uniform sampler2D im_Picture;

// A glyph of canvas.text. The data is its corner in the atlas, which holds how much of each pixel it covers.
bool read_image() {
    im_Color.a *= texelFetch(im_Picture, ivec2(im_Sent_image_data) + ivec2(im_Sent_image_place), 0).r;
    return true;
}

#elif IMAGE
uniform sampler2D im_Picture;

bool read_image() {
    vec4 texel = texelFetch(im_Picture, clamp(ivec2(im_Sent_image_place), ivec2(0), textureSize(im_Picture, 0) - 1), 0);
#if IMAGE == ENUM_COLOR
    im_Color = texel;
#elif IMAGE == ENUM_DEPTH
    gl_FragDepth = texel.r;
#elif IMAGE == ENUM_ACCUM
    im_Color = texel * im_Sent_image_data.x + im_Sent_image_data.y;
#else
    // A shader cannot set a stencil value. Each pass keeps the fragments that have one bit, and the first keeps all.
    int bit = int(im_Sent_image_data.x);
    return (int(round(texel.r * 255.0)) & bit) == bit;
#endif
    return true;
}
#endif
