#version 330 core

uniform mat4 projection;
uniform mat4 modelview;
uniform vec3 ambient_light;
uniform vec4 light_position;
uniform vec3 light_diffuse;
uniform vec4 color;

in vec4 position;
in vec3 normal;
out vec4 v_color;

vec4 lighting(vec3 n) {
    vec3 sum = color.rgb * ambient_light;
    vec3 to_light = normalize(light_position.xyz);
    float facing = max(dot(n, to_light), 0.0);
    sum += facing * color.rgb * light_diffuse;
    return clamp(vec4(sum, color.a), 0.0, 1.0);
}

void main() {
    vec4 eye = modelview * position;
    gl_Position = projection * eye;
    mat3 normal_matrix = mat3(transpose(inverse(modelview)));
    vec3 n = normal_matrix * normal;
    v_color = lighting(n);
}
