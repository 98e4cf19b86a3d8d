"""What the backend does in place of the parts of OpenGL that OpenGL ES 3.0 lacks.

Some of these are in the other parts of core/device, in glsl/embedded or in shaders/.

- GLSL 3.30: glsl/embedded lowers every program to GLSL ES 3.00.
- 1D and rectangle textures: they are stored as 2D ones, and their lookups are rewritten.
- Large buffer textures: the palette and the strokes' arrays lie in the rows of 2D textures.
- 45 texture units: the backend takes the last five that there are.
- A base vertex: the attributes are pointed further on, or the indices are rewritten.
- Clip distances: they are varyings, and the fragment stage discards.
- The first provoking vertex: lines and polygons go through the strokes' passes, which can take any vertex's colour.
- Borders and biases in samplers: the fixed stage has them as uniforms (shaders/emulated_sampling.glsl).
- Draw buffers in any order: the fragment shader writes each to the output of its attachment.
- Reading textures, depths and stencil values: a pass draws their bits as colours, which can be read.
- Blending floats: the accumulation buffer is two textures of their bits, and each operation draws one into the other.
- Drawing into GL_RGB8: the buffer has alpha, which stays 1 behind the colour mask.
- Timestamps, which macOS lacks too: GL_TIME_ELAPSED is the driver's own. Any other timer query waits for the GPU, and
  reads the CPU's clock.

SwiftShader draws both ends of a thin line, so there every line is a stroke. It also projects vertices that it has yet
to clip, so a vertex that is level with the eye is moved a little behind it.
"""
