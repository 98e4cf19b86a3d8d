"""The settings under which the tests, the fuzzers and the install checks run Mesa."""

# Mesa then has no old OpenGL, and is as strict as macOS: no wide lines, and nothing above 3.3.
# It reads these when it first makes a context.
CORE_ONLY = {"MESA_GL_VERSION_OVERRIDE": "3.3FC", "MESA_GLSL_VERSION_OVERRIDE": "330"}
