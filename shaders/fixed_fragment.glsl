// The fixed fragment stage: textures, colour sum and fog (OpenGL 2.1, sections 3.8 to 3.10).

#include "texture_lookup.glsl"
#include "texture_environment.glsl"
#include "fog.glsl"

void im_Main() {
#define LOOK_UP(n, sampler, format, clamped, graded) texels[n] = im_LookUp##n(im_TexCoord[n], format);
    EACH_UNIT(LOOK_UP)

    vec4 color = im_Color;
#define APPLY_UNIT(n, sampler, format, clamped, graded) color = ENVIRONMENT##n(format, color);
    EACH_UNIT(APPLY_UNIT)

#if COLOR_SUM
    color.rgb = min(color.rgb + im_SecondaryColor.rgb, 1.0);
#endif
#if FOG
    color.rgb = apply_fog(color.rgb, im_FogFragCoord);
#endif
#if SURVEY
    // Some state would use each result of the vertex shader, so all that feeds them counts as active.
    color += im_SecondaryColor + im_FogFragCoord;
#define USE_COORDINATE(n) color += im_TexCoord[n];
    EACH_COORDINATE(USE_COORDINATE)
#endif
    im_FragData[0] = color;
}
