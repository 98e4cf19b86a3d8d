// Modelview matrices and materials live in one buffer texture, and each vertex says where its own start.
// So changing either does not end a draw call.

uniform samplerBuffer im_Palette;

mat4 palette_matrix(int start) {
    return mat4(texelFetch(im_Palette, start), texelFetch(im_Palette, start + 1),
                texelFetch(im_Palette, start + 2), texelFetch(im_Palette, start + 3));
}

struct Material {
    vec4 ambient;
    vec4 diffuse;
    vec4 specular;
    vec3 emission;
    float shininess;
};

// The front face's four texels come first, then the back's.
Material palette_material(int start) {
    mat4 texels = palette_matrix(start);
    return Material(texels[0], texels[1], texels[2], texels[3].rgb, texels[3].a);
}
