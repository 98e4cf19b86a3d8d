// Lighting and colour material (OpenGL 2.1, sections 2.14.1 and 2.14.3).
// EACH_LIGHT(X) expands X(place in the block, positional, spot) for each enabled light.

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
    return pow(max(base, 1e-30), exponent);
}

// The light that reaches a vertex, in the parts that the material's colours then multiply.
struct Received {
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
};

void add_light(Light light, bool positional, bool spot, float shininess, vec3 position, vec3 normal, inout Received sum) {
    vec3 toward = light.position;
    float strength = 1.0;
    if (positional) {
        toward -= position;
        float squared = dot(toward, toward), nearness = inverse_length(toward);
        strength /= light.constant_attenuation + (light.linear_attenuation * nearness + light.quadratic_attenuation) * squared;
        toward *= nearness;
    }
    if (spot) {
        float alignment = -dot(toward, light.spot_direction);
        strength *= alignment >= light.spot_cosine ? power(alignment, light.spot_exponent) : 0.0;
    }
    float facing = max(dot(normal, toward), 0.0), mirroring = dot(normal, light.halfway);
    if (positional || LOCAL_VIEWER == 1) {
        vec3 halfway = toward + (LOCAL_VIEWER == 1 ? -unit_or_zero(position) : vec3(0.0, 0.0, 1.0));
        mirroring = dot(normal, halfway) * inverse_length(halfway);
    }
    if (positional || spot) sum.ambient += strength * light.ambient;
    sum.diffuse += strength * facing * light.diffuse;
    sum.specular += (facing > 0.0 ? strength * power(mirroring, shininess) : 0.0) * light.specular;
}

void light_face(Material material, vec3 position, vec3 normal, out vec4 color, out vec4 secondary) {
    Received sum = Received(scene_ambient.rgb, vec3(0.0), vec3(0.0));
#define ADD_LIGHT(n, positional, spot) \
    add_light(lights[n], positional == 1, spot == 1, material.shininess, position, normal, sum);
    EACH_LIGHT(ADD_LIGHT)
    vec3 primary = material.emission + material.ambient.rgb * sum.ambient + material.diffuse.rgb * sum.diffuse;
    // The highlights are the costliest part of lighting, and the compiler drops them if nothing reads their sum.
    vec3 specular = MATTE == 1 && TRACKED != ENUM_SPECULAR ? vec3(0.0) : material.specular.rgb * sum.specular;
#if !SEPARATE_SPECULAR
    primary += specular;
    specular = vec3(0.0);
#endif
    color = vec4(primary, material.diffuse.a);
    secondary = vec4(specular, 1.0);
}
