// A long array of texels: a buffer texture, or else the rows of a 2D one. See device/playback/texel_arrays.py.

#if BUFFER_TEXTURES
#define FLOAT_TEXELS samplerBuffer
#define INTEGER_TEXELS usamplerBuffer
#define TEXEL(array, n) texelFetch(array, n)
#else
#define FLOAT_TEXELS sampler2D
#define INTEGER_TEXELS usampler2D
#define TEXEL(array, n) texelFetch(array, in_rows(n), 0)
#endif

ivec2 in_rows(int texel) {
    return ivec2(texel & LAYOUT_ROW_TEXELS - 1, texel >> LAYOUT_ROW_BITS);
}
