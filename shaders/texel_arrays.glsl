// A long array of texels lies in a 2D texture, row after row. See immediate/core/device/playback/texel_arrays.py.

ivec2 in_rows(int texel) {
    return ivec2(texel & LAYOUT_ROW_TEXELS - 1, texel >> LAYOUT_ROW_BITS);
}
