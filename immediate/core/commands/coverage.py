"""What is claimed of OpenGL: the extensions that work, and where a function falls short of the specification.

tools/generate.py reads this file by itself, so it imports nothing. It writes docs/coverage.md from it.
"""

# The oldest come first, since old programs copy the start of the list into a buffer that was large enough in their day.
_BY_YEAR = {
    1995: "EXT_abgr EXT_bgra EXT_blend_color EXT_blend_minmax EXT_blend_subtract EXT_copy_texture "
    "EXT_polygon_offset EXT_subtexture EXT_texture_object EXT_vertex_array "
    "EXT_convolution EXT_histogram SGI_color_matrix SGI_color_table",
    1996: "EXT_compiled_vertex_array EXT_texture EXT_texture3D",
    1997: "ARB_point_parameters EXT_draw_range_elements EXT_packed_pixels EXT_point_parameters EXT_rescale_normal "
    "EXT_separate_specular_color SGIS_generate_mipmap SGIS_texture_border_clamp SGIS_texture_edge_clamp "
    "SGIS_texture_lod",
    1998: "ARB_imaging ARB_multitexture IBM_texture_mirrored_repeat",
    1999: "ARB_multisample ARB_texture_cube_map ARB_texture_env_add ARB_transpose_matrix EXT_blend_func_separate "
    "EXT_fog_coord EXT_multi_draw_arrays EXT_secondary_color EXT_texture_cube_map EXT_texture_env_add "
    "EXT_texture_filter_anisotropic EXT_texture_lod_bias NV_blend_square NV_texgen_reflection",
    2000: "ARB_texture_border_clamp ARB_texture_compression EXT_texture_compression_s3tc EXT_texture_env_combine "
    "EXT_texture_env_dot3 NV_packed_depth_stencil NV_texture_rectangle",
    2001: "ARB_depth_texture ARB_occlusion_query ARB_shadow ARB_texture_env_combine ARB_texture_env_crossbar "
    "ARB_texture_env_dot3 ARB_texture_mirrored_repeat ARB_window_pos NV_depth_clamp",
    2002: "ARB_draw_buffers ARB_fragment_program ARB_fragment_shader ARB_shader_objects ARB_vertex_program "
    "ARB_vertex_shader ATI_texture_float EXT_shadow_funcs EXT_stencil_wrap",
    2003: "ARB_fragment_program_shadow ARB_half_float_pixel ARB_point_sprite ARB_shading_language_100 "
    "ARB_texture_non_power_of_two ARB_vertex_buffer_object EXT_blend_equation_separate",
    2004: "ARB_color_buffer_float ARB_pixel_buffer_object ARB_texture_float ARB_texture_rectangle "
    "EXT_pixel_buffer_object",
    2005: "EXT_framebuffer_blit EXT_framebuffer_multisample EXT_framebuffer_object EXT_packed_depth_stencil",
    2006: "EXT_draw_buffers2 EXT_draw_instanced EXT_gpu_program_parameters EXT_gpu_shader4 EXT_packed_float "
    "EXT_texture_array EXT_texture_compression_rgtc EXT_texture_sRGB EXT_texture_shared_exponent EXT_timer_query",
    2008: "ARB_depth_buffer_float ARB_draw_instanced ARB_framebuffer_object ARB_framebuffer_sRGB "
    "ARB_half_float_vertex ARB_instanced_arrays ARB_map_buffer_range ARB_texture_compression_rgtc "
    "ARB_texture_rg ARB_vertex_array_object EXT_texture_swizzle EXT_vertex_array_bgra NV_conditional_render",
    2009: "ARB_compatibility ARB_copy_buffer ARB_debug_output ARB_depth_clamp ARB_draw_elements_base_vertex "
    "ARB_fragment_coord_conventions ARB_provoking_vertex ARB_seamless_cube_map ARB_shader_texture_lod "
    "ARB_sync ARB_texture_multisample ARB_uniform_buffer_object ARB_vertex_array_bgra EXT_provoking_vertex "
    "EXT_texture_snorm",
    2010: "ARB_ES2_compatibility ARB_blend_func_extended ARB_explicit_attrib_location ARB_occlusion_query2 "
    "ARB_sampler_objects ARB_shader_bit_encoding ARB_texture_rgb10_a2ui ARB_texture_swizzle ARB_timer_query "
    "ARB_vertex_type_2_10_10_10_rev",
    2011: "ARB_texture_storage",
    2012: "KHR_debug",
}
EXTENSIONS = tuple(f"GL_{name}" for names in _BY_YEAR.values() for name in names.split())
# Reported only where the driver has them.
FROM_DRIVER = ("GL_EXT_texture_compression_s3tc", "GL_EXT_texture_filter_anisotropic")
# Left out on OpenGL ES, where the version is 2.1.
NOT_EMBEDDED = tuple(
    f"GL_{name}"
    for name in (
        "ARB_blend_func_extended ARB_compatibility ARB_fragment_coord_conventions ARB_framebuffer_sRGB "
        "ARB_texture_compression_rgtc ARB_texture_multisample EXT_draw_buffers2 EXT_gpu_shader4 EXT_texture_array "
        "EXT_texture_compression_rgtc EXT_texture_compression_s3tc"
    ).split()
)
# Reported on OpenGL ES only where it can clamp depths, or where it can draw, blend and filter floats.
OF_DEPTH_CLAMP = ("GL_ARB_depth_clamp", "GL_NV_depth_clamp")
OF_FLOATS = ("GL_ARB_color_buffer_float", "GL_ARB_texture_float", "GL_ATI_texture_float", "GL_EXT_packed_float")

# These extensions are not reported, but have their names. A function that OpenGL adopted works as it does there,
# and any other raises UnsupportedError with the reason.
UNSUPPORTED = {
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
            "GL_EXT_framebuffer_sRGB",
        ),
        "",
    ),
}

# By a pattern for the functions' names: how they differ from the specification.
APPROXIMATE = {
    r"gl(Copy)?TexImage\dD": "Border texels can be read back, but a lookup returns the border colour instead.",
    r"glTexParameter[if]v?": "In a shader, all `shadow*` lookups use the `GL_DEPTH_TEXTURE_MODE` of the lowest "
    "texture unit that has depth comparison on. `GL_CLAMP` has [limits in shaders](shaders.md#gl_clamp).",
    r"glPointSize": "A smooth point's coverage is computed from distance, not from area. A multisampled point is "
    "square unless `GL_POINT_SMOOTH` is on.",
    r"glPointSize|glLineWidth": "A wide point or line extends at most 128 pixels beyond the viewport. It may be cut "
    "off at the viewport's edge with a geometry shader or transform feedback, or when one face is outlined and the "
    "other is filled.",
    r"glLineStipple": "Each segment advances the pattern by its length, rounded up to whole pixels.",
    r"glPolygonMode": "When a clip plane cuts an outlined polygon, the cut edge is drawn. When the view volume cuts "
    "it, the cut edge is not drawn, as in Mesa.",
    r"glPolygonOffset": "While either face is outlined, depths are clamped at the vertices, not at each fragment.",
    r"glEnable": "`GL_POLYGON_SMOOTH` is passed to the driver, which may ignore it or show the diagonals of quads.",
    r"glDrawBuffers?|glReadBuffer": "A canvas from `immediate.attach` has one colour buffer, which is both front and "
    "back.",
    r"glCompileShader": "Shaders are checked by GLSL 3.30's rules, so some source that an older version forbids is "
    "accepted.",
    r"glRenderMode": "In selection or feedback mode, a draw with a geometry shader raises `UnsupportedError`.",
    r"glPolygonStipple": "A stippled polygon raises `UnsupportedError` if the shader or fragment program puts the "
    "window's origin at the upper left.",
    r"glProgramStringARB": "Offsets in relative addressing may lie outside -64 to 63. If a non-shadow "
    "lookup reads a texture with depth comparison on and a `GL_DEPTH_TEXTURE_MODE` of `GL_ALPHA`, the depth also "
    "appears in red.",
    r"glLineWidth|glLineStipple|glPolygonMode": "With a geometry shader or transform feedback, lines are thin and "
    "solid. Both faces then use the front polygon mode, or the back mode if front faces are culled.",
    r"glUseProgram": "A wide, smooth or stippled line, or an outline, raises `UnsupportedError` at the next flush if "
    "a varying is an array of structs or is declared by a macro.",
    r"glBeginQuery": "`GL_PRIMITIVES_GENERATED` counts triangles. A quad, an image, and a wide, smooth or stippled "
    "line each count as two. An outline counts every edge and corner, even if it is hidden or culled.",
    r"glClampColor": "With fragment clamping off, texture functions, colour sum and `glDrawPixels` still clamp. With "
    "it on, the outputs that a shader declares are not clamped.",
    r"glVertexAttribI[1-4]u?[bsi]v?": "An integer with the bits of a signalling NaN may have bit 22 set, if the "
    "attribute varies between vertices or draws. This affects 0x7F800001 to 0x7FBFFFFF, and 0xFF800001 to 0xFFBFFFFF.",
    r"glTransformFeedbackVaryings": "A built-in output can be recorded only if the core profile has it.",
    r"glGetTexImage|glReadPixels": "A float depth is read in steps of 2^-32, or in steps of 2^-24 when it is read "
    "together with stencil.",
    r"glArrayElement": "Primitive restart raises `UnsupportedError` while a display list is being compiled.",
}
