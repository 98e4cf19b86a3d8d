// State that changes between draws. The layouts match the parts in immediate/core/state/uniforms.py.

layout(std140) uniform TextureMatrices {
    mat4 texture_matrices[LAYOUT_TEXTURE_UNITS];
};

// In eye coordinates. See immediate/core/state/lights.py.
struct Light {
    vec3 ambient;
    float constant_attenuation;
    vec3 diffuse;
    float linear_attenuation;
    vec3 specular;
    float quadratic_attenuation;
    vec3 position;      // Of a directional light: the unit vector toward it.
    float spot_exponent;
    vec3 spot_direction;
    float spot_cosine;
    vec3 halfway;       // Between a directional light and a viewer at infinity.
};

layout(std140) uniform Lights {
    vec4 scene_ambient;     // With that of each directional light that is not a spotlight.
    Light lights[LIGHT_ROOM];
};

#if GENERAL
uniform int im_Choices[CHOICES];   // See immediate/glsl/general.py.
#endif

// These are in no block, so that a change to either needs no new pipeline.
uniform vec4 im_Viewport;
uniform mat4 im_Projection;

layout(std140) uniform Scene {
    vec4 fog_color;
    float fog_start;
    float fog_end;
    float fog_density;
    float alpha_reference;
    vec2 depth_range;
    float offset_factor;
    float offset_units;
    float line_width;
    float point_size;
    vec2 point_size_limits;
    vec3 point_attenuation;
    float point_fade_threshold;
    float line_stipple_pattern;
    float line_stipple_repeat;
};

struct Unit {
    vec4 environment_color;
    mat4 object_planes;     // One column for each of S, T, R and Q.
    mat4 eye_planes;
};

layout(std140) uniform Planes {
    vec4 clip_planes[LAYOUT_CLIP_PLANES];   // In eye coordinates.
    Unit units[LAYOUT_TEXTURE_UNITS];
    vec4 polygon_stipple[16];               // Rows from the bottom, 16 bits to a float.
};
