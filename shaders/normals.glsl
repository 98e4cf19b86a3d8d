// Normal transformation (OpenGL 2.1, section 2.11.3).

vec3 unit_or_zero(vec3 vector) {
    float squared = dot(vector, vector);
    return squared > 0.0 ? vector * inversesqrt(squared) : vector;
}

vec3 eye_normal(mat4 modelview, vec3 normal) {
    mat3 m = mat3(modelview);
    mat3 cofactors = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
    float volume = dot(m[0], cofactors[0]);
    // A flattening matrix has no inverse. The result is undefined then, and Mesa leaves the normal alone.
    mat3 inverse_transpose = volume == 0.0 ? mat3(1.0) : cofactors / volume;
    vec3 result = inverse_transpose * normal;
#if NORMALIZE
    result = unit_or_zero(result);
#elif RESCALE_NORMAL
    result /= length(inverse_transpose[2]);
#endif
    return result;
}
