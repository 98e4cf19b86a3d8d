// The instructions of assembly programs that take more than an expression. immediate/glsl/assembly has the others.
// A translated program starts with the functions that it calls.

// GLSL leaves 0 to the power of 0 undefined.
float im_assembly_power(float base, float exponent) {
    return exponent == 0.0 ? 1.0 : pow(base, exponent);
}

vec4 im_assembly_light(vec4 given) {
    float highlight = im_assembly_power(max(given.y, 0.0), clamp(given.w, -127.99999, 127.99999));
    return vec4(1.0, max(given.x, 0.0), given.x > 0.0 ? highlight : 0.0, 1.0);
}

vec4 im_assembly_distance(vec4 squares, vec4 reciprocals) {
    return vec4(1.0, squares.y * reciprocals.y, squares.z, reciprocals.w);
}

vec4 im_assembly_exponential(float power) {
    return vec4(exp2(floor(power)), fract(power), exp2(power), 1.0);
}

// The exponent and the mantissa come from the bits, since log2 may fall just short of a whole number.
vec4 im_assembly_logarithm(float size) {
    int bits = floatBitsToInt(size);
    return vec4((bits >> 23) - 127, intBitsToFloat(bits & 0x7FFFFF | 0x3F800000), log2(size), 1.0);
}

vec4 im_assembly_fog(vec4 color, float clearness) {
    color = clamp(color, 0.0, 1.0);
    return vec4(mix(gl_Fog.color.rgb, color.rgb, clamp(clearness, 0.0, 1.0)), color.a);
}
