"""`immediate export`: what one frame drew, as a glTF 2.0 file.

`exporter` collects the frame's draws. `surfaces` and `textures` put each in glTF's terms, `scenes` sorts them by their
`cameras`, and `gltf` writes the file.
"""
