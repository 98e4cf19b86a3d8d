// The alpha test (OpenGL 2.1, section 4.1.4), which compares values as the 8-bit buffer would hold them.

bool passes_alpha_test(float alpha) {
    float difference = roundEven(alpha * 255.0) - roundEven(alpha_reference * 255.0);
    if (ALPHA_FUNCTION == ENUM_LESS) return difference < 0.0;
    if (ALPHA_FUNCTION == ENUM_EQUAL) return difference == 0.0;
    if (ALPHA_FUNCTION == ENUM_LEQUAL) return difference <= 0.0;
    if (ALPHA_FUNCTION == ENUM_GREATER) return difference > 0.0;
    if (ALPHA_FUNCTION == ENUM_NOTEQUAL) return difference != 0.0;
    if (ALPHA_FUNCTION == ENUM_GEQUAL) return difference >= 0.0;
    return ALPHA_FUNCTION != ENUM_NEVER;
}
