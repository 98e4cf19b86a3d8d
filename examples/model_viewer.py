"""Drag to turn the model, scroll to zoom, Esc to leave. It needs imgui-bundle, and takes a picture for the texture."""

import sys

import numpy as np
from imgui_bundle import imgui

import immediate
from immediate.gl import *
from immediate.glut import glutSolidTeapot

immediate.install()  # The GUI's backend imports OpenGL, and must get this library.
from imgui_bundle.python_backends.glfw_backend import GlfwRenderer  # noqa: E402

CHECKS = np.array([(250, 240, 220), (40, 110, 200)], np.uint8)[(np.indices((256, 256)) // 64).sum(axis=0) % 2]

with immediate.window(640, 480, "Model viewer", fps=60) as window:
    camera = immediate.OrbitCamera(window, distance=4.5, pitch=20)
    texture = immediate.load_texture(sys.argv[1] if sys.argv[1:] else CHECKS)
    imgui.create_context()
    imgui.get_io().set_ini_filename("")  # Or each run would start where the last one left the panel.
    gui, textured = GlfwRenderer(window.handle), True
    for feature in (GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_NORMALIZE, GL_TEXTURE_2D):
        glEnable(feature)
    glClearColor(0.16, 0.18, 0.22, 1)

    for _ in window:
        if "escape" in window.keys:
            break
        gui.process_inputs()
        imgui.new_frame()
        imgui.set_next_window_pos((10, 40), imgui.Cond_.once)
        imgui.begin("Settings", flags=imgui.WindowFlags_.always_auto_resize)
        textured = imgui.checkbox("Texture", textured)[1]
        camera.fov = imgui.slider_float("Lens", camera.fov, 10, 90, "%.0f", imgui.SliderFlags_.always_clamp)[1]
        imgui.end()

        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
        camera.apply()
        glBindTexture(GL_TEXTURE_2D, texture if textured else 0)
        glutSolidTeapot(1)
        window.text(f"Teapot: yaw {camera.yaw:.0f}°, distance {camera.distance:.1f}", 10, 10)
        imgui.render()
        gui.render(imgui.get_draw_data())
