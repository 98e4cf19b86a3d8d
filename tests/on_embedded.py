"""A plugin that runs the drawing tests on OpenGL ES 3.0 with no extensions: `pytest -p on_embedded`.

The driver is Mesa's, or the one that IMMEDIATE_EGL_LIBRARY names. The oracle stays Mesa's old OpenGL.
"""

import os

import pytest

os.environ |= {"IMMEDIATE_API": "gles", "IMMEDIATE_DRIVER_EXTENSIONS": "0", "MESA_GLES_VERSION_OVERRIDE": "3.0"}

# By what docs/platforms.md says is missing or different: the starts of the names of the tests that need it.
# tests/core/device/embedded holds what happens in their place.
NEEDS = {
    "geometry shaders": """a_geometry_shader selection_under_a_geometry_shader linking_adds_no_output""",
    "transform feedback": """outputs_of_arrays_and_begin_end kept_vertices_feed misused_feedback the_kernels_and_their
        a_repeated_draw_follows_every_change_to_its_buffers[by_feedback""",
    "newer GLSL": """a_core_shaders_block a_newer_driver_compiles a_newer_shader_may the_log_says_when_a_shader_needs
        a_quad_or_a_polygon_has_one_number an_outline_has_the_number the_count_runs_on vertex_and_primitive_numbers
        a_programs_varyings_pass_through_wide_lines_and_outlines[2-blocks shader4_has_integer_varyings
        a_programs_varyings_pass_through_wide_lines_and_outlines[9-blocks
        the_conventions_for_the_window_position[origin_upper_left""",
    "the newer kinds of texture": """a_buffer_texture_shows a_multisample_texture_is_sampled bad_newer_textures
        old_drawing_goes_into_a_multisample array_textures_are_written a_call_past_a_limit
        the_levels_have_the_sizes_of_mipmaps[35864 an_integer_texture_is_fetched""",
    "compressed textures": """s3tc_blocks compressed_srgb_blocks one_and_two_channel_blocks errors_match_mesa
        a_buffer_must_hold_every_byte a_short_chain_is_complete_whatever_the_range_of_levels[0-1000-36283
        a_short_chain_is_complete_whatever_the_range_of_levels[7-1000-36283
        a_short_chain_is_complete_whatever_the_range_of_levels[1-0-36283""",
    "16 bits to a channel": "deep_formats_keep_their_bits every_newer_format_holds",
    "floats that can be drawn": """each_clamp_of_colours each_instruction_computes state_bindings_have
        integer_and_float_buffers the_best_way_to_read_follows_the_read_buffer[34842""",
    "a cube with seams": """each_target_is_sampled_as_in_old_opengl[34067-10496
        each_target_is_sampled_as_in_old_opengl[34067-33069""",
    "borders and biases in a program's own shader": """a_lookup_follows_gl_clamp a_rectangle_is_clamped
        a_vertex_shaders_lookup_is_clamped each_axis_and_each_sampler each_form_of_lookup_is_clamped
        the_clamp_leaves_the_level a_sampler_stands_in_for_the_textures_own_parameters[True""",
    "some switches": """all_state_starts_and_changes each_attribute_group_restores srgb_encoding_and_depth_clamp
        each_draw_buffer_has_its_own bad_outputs_and_clears a_second_output_can a_depth_clamp_keeps""",
    "exact logical operations": "fragment_operations[glLogicOp",
    "counts of samples and primitives": "a_query_counts misused_queries",
    "OpenGL 3.3 and its extensions": """the_strings_name the_extensions_can_be_listed the_oldest_extensions
        anisotropic_filtering_keeps tests_run_on_a_strict_core_context the_position_leaves_room""",
    "what only Mesa's desktop driver does": """an_unread_uniform_with_an_initialiser programs_share_their_frames
        a_vertex_shader_alone_feeds_textures""",
    "pixels that need no conversion": """a_frame_that_reads_nothing_back compiled_and_interpreted_transfer_colours""",
}


# The same for ANGLE alone.
ANGLE_NEEDS = {
    "a moderngl context on the same driver": """a_hosts_ closing_a_canvas_deletes points_are_round_in_a_hosts
        samplers_are_bounded vertex_arrays_are_bounded""",
    "Mesa's logs": "errors_keep_the_users_lines",
    "the driver's own lines": """busy_states_get_their_own state_that_cannot_show_compiles
        outlines_that_need_nothing""",
    "a finer grid than SwiftShader's 16 steps to a pixel": """a_sprite_shows a_struct_passes_through edge_flags_do_not
        a_wide_line_ends_where instances_advance_their interleaved_formats polygon_mode_draws_edges
        smooth_lines_match""",
    "Mesa's rounding": "a_row_of_texels_takes",
    "queries that end in order": "once_a_query_that_drew_nothing",
    "a build of ANGLE that several threads can use at once": "threads_load_delete",
}


def pytest_collection_modifyitems(items):
    from comparing import Both

    on_angle = "IMMEDIATE_EGL_LIBRARY" in os.environ
    Both.least_reach = int(on_angle)
    for item in items:
        for need, names in (NEEDS | ANGLE_NEEDS if on_angle else NEEDS).items():
            if item.name.removeprefix("test_").startswith(tuple(names.split())):
                item.add_marker(pytest.mark.skip(reason=f"it needs {need}"))
