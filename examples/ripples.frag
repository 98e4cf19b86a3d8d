#version 330 core
// Rings of light and dark blue, for beside_moderngl.py.

in vec2 place;
out vec4 color;

void main() {
    float wave = 0.5 + 0.5 * cos(18.0 * length(place));
    color = vec4(mix(vec3(0.1, 0.3, 0.55), vec3(0.3, 0.6, 0.85), wave), 1.0);
}
