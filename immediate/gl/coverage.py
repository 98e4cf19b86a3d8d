"""What is claimed of OpenGL: the extensions that work, and where a function falls short of the specification.

tools/generate.py reads this file by itself, so it imports nothing. It writes docs/coverage.md from it.
"""

EXTENSIONS = tuple(
    f"GL_{vendor}_{name}"
    for vendor, names in {
        "ARB": "depth_texture draw_buffers fragment_shader framebuffer_object multisample multitexture occlusion_query "
        "pixel_buffer_object point_parameters point_sprite shader_objects shading_language_100 shadow "
        "texture_border_clamp texture_compression texture_cube_map texture_env_add texture_env_combine "
        "texture_env_crossbar texture_env_dot3 texture_mirrored_repeat texture_non_power_of_two texture_rectangle "
        "transpose_matrix vertex_array_object vertex_buffer_object vertex_shader window_pos",
        "EXT": "abgr bgra blend_color blend_equation_separate blend_func_separate blend_minmax blend_subtract "
        "compiled_vertex_array copy_texture draw_range_elements fog_coord framebuffer_blit framebuffer_multisample "
        "framebuffer_object multi_draw_arrays packed_depth_stencil packed_pixels pixel_buffer_object point_parameters "
        "polygon_offset rescale_normal secondary_color separate_specular_color shadow_funcs stencil_wrap subtexture "
        "texture texture3D texture_compression_s3tc texture_cube_map texture_env_add texture_env_combine "
        "texture_env_dot3 texture_lod_bias texture_object texture_sRGB vertex_array",
        "SGIS": "generate_mipmap texture_border_clamp texture_edge_clamp texture_lod",
    }.items()
    for name in names.split()
)
FROM_DRIVER = ("GL_EXT_texture_compression_s3tc",)  # Reported only where the driver has them.

# The functions of these extensions have names, which raise UnsupportedError with the reason.
UNSUPPORTED = {"GL_ARB_imaging": "It belongs to the imaging subset, which is optional and which few drivers had."}

# By a pattern for the functions' names: how they differ from the specification.
APPROXIMATE = {
    r"gl(Copy)?TexImage\dD": "Border texels can be read back, but a lookup finds the border colour instead.",
    r"glTexParameter[if]v?": "In a program's own shader, `GL_CLAMP` acts as `GL_CLAMP_TO_EDGE`, and `shadow2D` and its "
    "kin all take the `GL_DEPTH_TEXTURE_MODE` of the lowest unit that compares.",
    r"glPointSize": "A smooth point's coverage goes by distance, not by area. A multisampled point is square unless "
    "`GL_POINT_SMOOTH` is on. A driver may cut a point off at the edge of the viewport.",
    r"glLineWidth": "A wide line is cut off at the edge of the viewport.",
    r"glLineStipple": "Each segment moves the pattern on by its length, rounded up.",
    r"glPolygonMode": "Clipping a polygon adds no edges to its outline.",
    r"glPolygonOffset": "While either face is outlined, depths are clamped at the vertices, not at each fragment.",
    r"glEnable": "`GL_POLYGON_SMOOTH` is left to the driver, which may ignore it or show the diagonals of quads.",
    r"glDrawBuffers?|glReadBuffer": "An attached canvas has one colour buffer, which is both front and back.",
    r"glCompileShader": "GLSL 3.30's rules apply, so some source that its own version forbids is accepted.",
    r"glRenderMode": "Clipping adds no edges to an outline, so there is no hit or feedback for them.",
}
