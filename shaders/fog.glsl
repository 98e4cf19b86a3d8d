// Fog (OpenGL 2.1, section 3.10).

vec3 apply_fog(vec3 color, float range) {
    float thickness = fog_density * range;
    float depth = fog_end == fog_start ? 1.0 : fog_end - fog_start;
    float clearness = 1.0;
    if (FOG_MODE == ENUM_LINEAR) clearness = (fog_end - range) / depth;
    if (FOG_MODE == ENUM_EXP) clearness = exp(-thickness);
    if (FOG_MODE == ENUM_EXP2) clearness = exp(-thickness * thickness);
    return FOG_MODE == 0 ? color : mix(fog_color.rgb, color, clamp(clearness, 0.0, 1.0));
}
