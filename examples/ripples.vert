#version 330 core
// A square on the ground, for beside_moderngl.py.

uniform mat4 camera;
out vec2 place;

void main() {
    place = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 3.0 - 1.5;
    gl_Position = camera * vec4(place.x, -0.2, place.y, 1.0);
}
