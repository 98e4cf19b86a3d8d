// Texture coordinate generation (OpenGL 2.1, section 2.11.4).

// `modes` holds the mode of S, T, R and Q; 0 keeps the coordinate that the program gave.
vec4 generate(ivec4 modes, Unit unit, vec4 given, vec4 object, vec4 eye, vec3 normal) {
    vec3 reflected = reflect(unit_or_zero(eye.xyz), normal);
    vec2 sphere = reflected.xy / (2.0 * length(reflected + vec3(0.0, 0.0, 1.0))) + 0.5;
    vec4 result = given;
    result = mix(result, object * unit.object_planes, equal(modes, ivec4(ENUM_OBJECT_LINEAR)));
    result = mix(result, eye * unit.eye_planes, equal(modes, ivec4(ENUM_EYE_LINEAR)));
    result = mix(result, vec4(sphere, 0.0, 0.0), equal(modes, ivec4(ENUM_SPHERE_MAP)));
    result = mix(result, vec4(reflected, 0.0), equal(modes, ivec4(ENUM_REFLECTION_MAP)));
    return mix(result, vec4(normal, 0.0), equal(modes, ivec4(ENUM_NORMAL_MAP)));
}
