// State that changes between draws. The layouts match the parts in immediate/core/state/uniforms.py.

layout(std140) uniform Transforms {
    mat4 projection;
    mat4 texture_matrices[LAYOUT_TEXTURE_UNITS];
};

struct Light {
    vec4 ambient;
    vec4 diffuse;
    vec4 specular;
    vec4 position;      // In eye coordinates.
    vec4 spot;          // The direction, then the cutoff in degrees.
    vec4 attenuation;   // Constant, linear and quadratic, then the spot exponent.
};

layout(std140) uniform Lights {
    vec4 scene_ambient;
    Light lights[LAYOUT_LIGHTS];
};

layout(std140) uniform Scene {
    vec4 viewport;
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
