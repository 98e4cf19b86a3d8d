#version 330 core
// The passes of immediate/core/device/embedded. Each pixel becomes the macro RESULT, of the type RESULT_TYPE.
// OpenGL ES 3.0 cannot draw floats, so they are drawn as their bits.

uniform SAMPLER im_Source;
uniform sampler2D im_Picture;
uniform vec4 im_Given[3];
layout(location = OUTPUT) out RESULT_TYPE im_Result;

ivec2 place = ivec2(0);

// The direction of this pixel on a face of a cube (OpenGL 2.1, table 3.19).
vec3 on_face(int face, float side) {
    vec2 at = 2.0 * gl_FragCoord.xy / side - 1.0;
    float way = (face & 1) == 0 ? 1.0 : -1.0;
    return face < 2 ? vec3(way, -at.y, -way * at.x) : face < 4 ? vec3(at.x, way, way * at.y) : vec3(way * at.x, -at.y, way);
}

#define FLAT_TEXEL texelFetch(im_Source, place, 0)
#define LAYER_TEXEL texelFetch(im_Source, ivec3(place, im_Given[0].x), 0)
#define FACE_TEXEL textureLod(im_Source, on_face(int(im_Given[0].x), im_Given[0].y), 0.0)

// The given vectors are the corners of a source and of a destination.
vec4 moved() {
    vec2 share = (gl_FragCoord.xy - im_Given[1].xy) / (im_Given[1].zw - im_Given[1].xy);
    vec2 from = mix(im_Given[0].xy, im_Given[0].zw, share);
    if (share != clamp(share, 0.0, 1.0) || min(from.x, from.y) < 0.0) discard;
    return texelFetch(im_Source, ivec2(from), 0);
}

// The given vectors are a bias, the weights of the earlier value and of the picture, and the box that changes.
vec4 accumulated(vec4 earlier) {
    bool inside = all(greaterThan(gl_FragCoord.xy, im_Given[2].xy)) && all(lessThan(gl_FragCoord.xy, im_Given[2].zw));
    vec4 added = im_Given[1].y == 0.0 ? vec4(0.0) : im_Given[1].y * texelFetch(im_Picture, place, 0);
    return inside ? im_Given[0] + im_Given[1].x * earlier + added : earlier;
}

void main() {
    place = ivec2(gl_FragCoord.xy);
    im_Result = RESULT;
}
