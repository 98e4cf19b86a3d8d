"""OpenGL's state: the table, the context, the matrices, and what a draw derives from them.

A `derived` part of the pipeline is cached by the values that it is built from. The viewport, the scissor box and the
projection are a region beside the pipeline, so that many views do not multiply the pipelines.

glPushAttrib copies only the current attributes. The `journal` notes any other value, and a texture's parameters, at the
first change after a push. So a push and its pop cost only what changed between them.

The render mode is GL_RENDER_MODE in the table, and is held nowhere else. The program in use changes only in
`install_program` (commands/program_bindings.py). Its uniforms are part of the pipeline, so setting one needs no flush.
"""
