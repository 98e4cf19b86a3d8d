#version 330 core

uniform sampler2D image;

in vec4 v_color;
in vec2 v_texcoord;
out vec4 frag_color;

void main() {
    frag_color = v_color;
    vec4 texel = texture(image, v_texcoord);
    frag_color *= texel;
}
