// Lighting and colour material (OpenGL 2.1, sections 2.14.1 and 2.14.3).
// EACH_LIGHT(X) expands X(number, positional, spot) for each enabled light.

Material track_color(Material material, int face, vec4 color) {
    if (TRACKED_FACE != face && TRACKED_FACE != ENUM_FRONT_AND_BACK) return material;
    if (TRACKED == ENUM_AMBIENT || TRACKED == ENUM_AMBIENT_AND_DIFFUSE) material.ambient = color;
    if (TRACKED == ENUM_DIFFUSE || TRACKED == ENUM_AMBIENT_AND_DIFFUSE) material.diffuse = color;
    if (TRACKED == ENUM_SPECULAR) material.specular = color;
    if (TRACKED == ENUM_EMISSION) material.emission = color.rgb;
    return material;
}

// GLSL leaves pow(0, 0) undefined, and OpenGL wants 1.
float power(float base, float exponent) {
    return exponent == 0.0 ? 1.0 : pow(max(base, 1e-30), exponent);
}

void add_light(Light light, bool positional, bool spot, Material material, vec3 position, vec3 normal,
               inout vec3 primary, inout vec3 specular) {
    vec3 toward = positional ? light.position.xyz / light.position.w - position : light.position.xyz;
    float strength = 1.0;
    if (positional) {
        float range = length(toward);
        strength /= dot(light.attenuation.xyz, vec3(1.0, range, range * range));
    }
    toward = unit_or_zero(toward);
    if (spot) {
        float alignment = dot(-toward, unit_or_zero(light.spot.xyz));
        strength *= alignment >= cos(radians(light.spot.w)) ? power(alignment, light.attenuation.w) : 0.0;
    }
    float facing = max(dot(normal, toward), 0.0);
    primary += strength * (material.ambient.rgb * light.ambient.rgb + facing * material.diffuse.rgb * light.diffuse.rgb);
    vec3 viewer = LOCAL_VIEWER == 1 ? -unit_or_zero(position) : vec3(0.0, 0.0, 1.0);
    float highlight = facing > 0.0 ? power(dot(normal, unit_or_zero(toward + viewer)), material.shininess) : 0.0;
    specular += strength * highlight * material.specular.rgb * light.specular.rgb;
}

void light_face(Material material, vec3 position, vec3 normal, out vec4 color, out vec4 secondary) {
    vec3 primary = material.emission + material.ambient.rgb * scene_ambient.rgb;
    vec3 specular = vec3(0.0);
#define ADD_LIGHT(n, positional, spot) \
    add_light(lights[n], positional == 1, spot == 1, material, position, normal, primary, specular);
    EACH_LIGHT(ADD_LIGHT)
#if !SEPARATE_SPECULAR
    primary += specular;
    specular = vec3(0.0);
#endif
    color = vec4(primary, material.diffuse.a);
    secondary = vec4(specular, 1.0);
}
