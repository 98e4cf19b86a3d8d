// A corner of a bitmap or pixel rectangle, which immediate/core/draw/images.py gives in normalised device coordinates.
// Its attributes are the raster position's. The normal, transform and material are free, and say where the image is.

void im_Main() {
    gl_Position = im_Vertex;
    im_FrontColor = im_Color;
    im_FrontSecondaryColor = im_SecondaryColor;
    im_FogFragCoord = im_FogCoord;
#define PASS_COORDINATE(n) im_TexCoord[n] = im_MultiTexCoord##n;
    EACH_COORDINATE(PASS_COORDINATE)
    im_Sent_image_place = im_Normal.xy;
    im_Sent_image_data = vec2(im_Transform, im_Material);
}
