#version 330 core
// The frame around a program's own geometry shader, which declares the layouts.

#include "uniforms.glsl"
#include "varyings.glsl"
#include "built_in_results.glsl"
#include "shadow.glsl"
#include "confine.glsl"
#include "send.glsl"

void im_Main();

void im_EmitVertex() {
    send_results();
    EmitVertex();
}

void main() {
    im_Main();
}
