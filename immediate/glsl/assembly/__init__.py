"""The assembly languages of ARB_vertex_program and ARB_fragment_program, parsed and written out as GLSL."""
