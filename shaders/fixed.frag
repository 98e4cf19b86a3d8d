#version 330 core
// The fixed fragment stage: textures, colour sum, fog and the alpha test.

#include "uniforms.glsl"
#include "varyings.glsl"
#include "texture_environment.glsl"
#include "fog.glsl"
#include "alpha_test.glsl"

#define DECLARE_MEMBER(qualifier, type, name) qualifier type name;
in Varyings {
    EACH_VARYING(DECLARE_MEMBER)
} previous;

#define DECLARE_IMAGE(n, mode, format, clamped) uniform sampler2D image##n;
EACH_FRAGMENT_UNIT(DECLARE_IMAGE)

layout(location = 0) out vec4 result;

void main() {
    vec4 color = previous.front_color;
    vec3 secondary = previous.front_secondary;
#if HAS_BACK_COLORS && !STROKED
    if (!gl_FrontFacing) {
        color = previous.back_color;
        secondary = previous.back_secondary;
    }
#endif

#define APPLY_UNIT(n, mode, format, clamped) \
    color = apply_texture(mode, format, color, look_up(image##n, previous.coordinate##n, clamped), \
                          units[n].environment_color);
    EACH_FRAGMENT_UNIT(APPLY_UNIT)

#if COLOR_SUM
    color.rgb = min(color.rgb + secondary, 1.0);
#endif
#if FOG
    color.rgb = apply_fog(color.rgb, previous.fog_distance);
#endif
#if ALPHA_TEST
    if (!passes_alpha_test(color.a)) discard;
#endif
    result = color;
}
