// The built-in constants and uniforms (GLSL 1.20, sections 7.4 and 7.5), laid out as immediate/core/state/built_ins.py does.
// A translated shader starts with the paragraphs whose names it mentions. GLSL reserves the prefix gl_, so it is im_.

const int im_MaxLights = LAYOUT_LIGHTS;
const int im_MaxClipPlanes = LAYOUT_CLIP_PLANES;
const int im_MaxTextureUnits = LAYOUT_TEXTURE_UNITS;
const int im_MaxTextureCoords = LAYOUT_TEXTURE_UNITS;
const int im_MaxDrawBuffers = LAYOUT_DRAW_BUFFERS;
const int im_MaxVaryingFloats = gl_MaxVaryingComponents;

// Those of GLSL ES.
const int im_MaxVertexUniformVectors = gl_MaxVertexUniformComponents / 4;
const int im_MaxFragmentUniformVectors = gl_MaxFragmentUniformComponents / 4;
const int im_MaxVaryingVectors = gl_MaxVaryingComponents / 4;

layout(std140) uniform im_Matrices {
    mat4 im_ModelViewMatrix;
    mat4 im_ProjectionMatrix;
    mat4 im_ModelViewProjectionMatrix;
    mat3 im_NormalMatrix;
    float im_NormalScale;
};

// In the order of the fixed stage, so that both give a vertex the same depth.
#define im_FixedTransform() (im_ProjectionMatrix * (im_ModelViewMatrix * im_Vertex))

layout(std140) uniform im_Inverses {
    mat4 im_ModelViewMatrixInverse;
    mat4 im_ModelViewMatrixTranspose;
    mat4 im_ModelViewMatrixInverseTranspose;
    mat4 im_ProjectionMatrixInverse;
    mat4 im_ProjectionMatrixTranspose;
    mat4 im_ProjectionMatrixInverseTranspose;
    mat4 im_ModelViewProjectionMatrixInverse;
    mat4 im_ModelViewProjectionMatrixTranspose;
    mat4 im_ModelViewProjectionMatrixInverseTranspose;
};

struct im_MaterialParameters { vec4 emission, ambient, diffuse, specular; float shininess; };
struct im_LightSourceParameters {
    vec4 ambient, diffuse, specular, position, halfVector;
    vec3 spotDirection;
    float spotExponent, spotCutoff, spotCosCutoff, constantAttenuation, linearAttenuation, quadraticAttenuation;
};
struct im_LightModelParameters { vec4 ambient; };
struct im_LightModelProducts { vec4 sceneColor; };
struct im_LightProducts { vec4 ambient, diffuse, specular; };
layout(std140) uniform im_Lighting {
    im_MaterialParameters im_FrontMaterial, im_BackMaterial;
    im_LightSourceParameters im_LightSource[LAYOUT_LIGHTS];
    im_LightModelParameters im_LightModel;
    im_LightModelProducts im_FrontLightModelProduct, im_BackLightModelProduct;
    im_LightProducts im_FrontLightProduct[LAYOUT_LIGHTS], im_BackLightProduct[LAYOUT_LIGHTS];
};

struct im_PointParameters {
    float size, sizeMin, sizeMax, fadeThresholdSize;
    float distanceConstantAttenuation, distanceLinearAttenuation, distanceQuadraticAttenuation;
};
struct im_FogParameters { vec4 color; float density, start, end, scale; };
layout(std140) uniform im_Parameters {
    mat4 im_TextureMatrix[LAYOUT_TEXTURE_UNITS];
    mat4 im_TextureMatrixInverse[LAYOUT_TEXTURE_UNITS];
    mat4 im_TextureMatrixTranspose[LAYOUT_TEXTURE_UNITS];
    mat4 im_TextureMatrixInverseTranspose[LAYOUT_TEXTURE_UNITS];
    vec4 im_ClipPlane[LAYOUT_CLIP_PLANES];
    vec4 im_TextureEnvColor[LAYOUT_TEXTURE_UNITS];
    vec4 im_EyePlaneS[LAYOUT_TEXTURE_UNITS];
    vec4 im_EyePlaneT[LAYOUT_TEXTURE_UNITS];
    vec4 im_EyePlaneR[LAYOUT_TEXTURE_UNITS];
    vec4 im_EyePlaneQ[LAYOUT_TEXTURE_UNITS];
    vec4 im_ObjectPlaneS[LAYOUT_TEXTURE_UNITS];
    vec4 im_ObjectPlaneT[LAYOUT_TEXTURE_UNITS];
    vec4 im_ObjectPlaneR[LAYOUT_TEXTURE_UNITS];
    vec4 im_ObjectPlaneQ[LAYOUT_TEXTURE_UNITS];
    im_PointParameters im_Point;
    im_FogParameters im_Fog;
};

// shadow2D and its kin give a vector, which GL_DEPTH_TEXTURE_MODE fills.
vec4 im_Shadow(float passed);
