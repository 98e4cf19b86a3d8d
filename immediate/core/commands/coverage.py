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
        "transpose_matrix vertex_array_object vertex_buffer_object vertex_shader window_pos "
        "blend_func_extended color_buffer_float copy_buffer depth_buffer_float depth_clamp draw_elements_base_vertex "
        "draw_instanced explicit_attrib_location fragment_coord_conventions framebuffer_sRGB half_float_pixel "
        "half_float_vertex instanced_arrays map_buffer_range occlusion_query2 provoking_vertex sampler_objects "
        "seamless_cube_map shader_bit_encoding sync texture_compression_rgtc texture_float texture_multisample "
        "texture_rg texture_rgb10_a2ui texture_swizzle timer_query uniform_buffer_object vertex_array_bgra "
        "vertex_type_2_10_10_10_rev",
        "EXT": "abgr bgra blend_color blend_equation_separate blend_func_separate blend_minmax blend_subtract "
        "compiled_vertex_array copy_texture draw_range_elements fog_coord framebuffer_blit framebuffer_multisample "
        "framebuffer_object multi_draw_arrays packed_depth_stencil packed_pixels pixel_buffer_object point_parameters "
        "polygon_offset rescale_normal secondary_color separate_specular_color shadow_funcs stencil_wrap subtexture "
        "texture texture3D texture_compression_s3tc texture_cube_map texture_env_add texture_env_combine "
        "texture_env_dot3 texture_filter_anisotropic texture_lod_bias texture_object texture_sRGB vertex_array "
        "draw_buffers2 draw_instanced packed_float provoking_vertex texture_array texture_compression_rgtc "
        "texture_shared_exponent texture_swizzle timer_query vertex_array_bgra",
        "NV": "conditional_render",
        "SGIS": "generate_mipmap texture_border_clamp texture_edge_clamp texture_lod",
    }.items()
    for name in names.split()
)
# Reported only where the driver has them.
FROM_DRIVER = ("GL_EXT_texture_compression_s3tc", "GL_EXT_texture_filter_anisotropic")

# These extensions are not reported, but have their names. A function that OpenGL adopted works as it does there,
# and any other raises UnsupportedError with the reason.
UNSUPPORTED = {
    "GL_ARB_imaging": "It belongs to the imaging subset, which is optional and which few drivers had.",
    **dict.fromkeys(
        ("GL_ARB_geometry_shader4", "GL_EXT_geometry_shader4"),
        "Geometry shaders work as in OpenGL 3.2: with `#version 150` or later, and layout qualifiers.",
    ),
    "GL_EXT_texture_integer": "Use glClearBufferiv or glClearBufferuiv.",
    "GL_EXT_transform_feedback": "Use glBindBufferRange.",
    **dict.fromkeys(
        (
            "GL_ARB_texture_buffer_object",
            "GL_EXT_texture_buffer_object",
            "GL_EXT_gpu_shader4",
            "GL_EXT_framebuffer_sRGB",
        ),
        "",
    ),
}

# By a pattern for the functions' names: how they differ from the specification.
APPROXIMATE = {
    r"gl(Copy)?TexImage\dD": "Border texels can be read back, but a lookup finds the border colour instead.",
    r"glTexParameter[if]v?": "In a program's own shader, the `shadow*` functions all take the `GL_DEPTH_TEXTURE_MODE` "
    "of the lowest unit that compares. `GL_CLAMP` has [limits there](shaders.md#limits).",
    r"glPointSize": "A smooth point's coverage goes by distance, not by area. A multisampled point is square unless "
    "`GL_POINT_SMOOTH` is on.",
    r"glPointSize|glLineWidth": "A wide point or line reaches up to 128 pixels past the viewport. It may be cut off "
    "at the viewport under a geometry shader or transform feedback, and in an outline whose other face is filled.",
    r"glLineStipple": "Each segment moves the pattern on by its length, rounded up.",
    r"glPolygonMode": "A clip plane adds an edge to an outline, but the sides of the view volume add none, as in Mesa.",
    r"glPolygonOffset": "While either face is outlined, depths are clamped at the vertices, not at each fragment.",
    r"glEnable": "`GL_POLYGON_SMOOTH` is left to the driver, which may ignore it or show the diagonals of quads.",
    r"glDrawBuffers?|glReadBuffer": "An attached canvas has one colour buffer, which is both front and back.",
    r"glCompileShader": "GLSL 3.30's rules apply, so some source that its own version forbids is accepted.",
    r"glRenderMode": "A draw with a geometry shader raises `UnsupportedError`.",
    r"glLineWidth|glLineStipple|glPolygonMode": "Under a program with a geometry shader or transform feedback, lines "
    "are thin and solid, and both faces have the polygon mode of the front (or of the back, if the front is culled).",
    r"glUseProgram": "A wide, smooth or stippled line, or an outline, raises `UnsupportedError` if a varying is an "
    "array of structs or is declared by a macro.",
    r"glBeginQuery": "`GL_PRIMITIVES_GENERATED` counts triangles: two for a quad, for a wide, smooth or stippled "
    "line, for an edge or corner of an outline, and for an image.",
    r"glClampColor": "Unclamped fragment colours are still clamped by texture functions, colour sum and "
    "glDrawPixels, and clamping leaves out the outputs that a shader declares.",
    r"glVertexAttribI[1-4]u?[bsi]v?": "A value from 0x7F800001 to 0x7FBFFFFF, or the same with the top bit set, "
    "may gain bit 22 if it varies within a batch.",
    r"glTransformFeedbackVaryings": "Of the built-in outputs, only those that core OpenGL has can be kept.",
    r"glGetTexImage|glReadPixels": "A float depth is read in steps of 2^-32, or of 2^-24 together with stencil.",
    r"glArrayElement": "Primitive restart raises `UnsupportedError` while a display list is being compiled.",
}
