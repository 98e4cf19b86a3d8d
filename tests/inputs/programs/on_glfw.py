import glfw
from OpenGL.GL import *


def note(*words):
    print(frame, *words)


def place():
    return map(int, glfw.get_cursor_pos(window))


def key(window, code, scancode, action, modifiers):
    if code == glfw.KEY_LEFT and action:
        note("left", modifiers == glfw.MOD_CONTROL)


def button(window, number, action, modifiers):
    note("button" if action else "release", ("left", "right", "middle")[number], *place())


frame = 1
glfw.init()
window = glfw.create_window(80, 60, "glfw", None, None)
glfw.make_context_current(window)
glfw.set_key_callback(window, key)
glfw.set_char_callback(window, lambda window, code: note("text", chr(code)))
glfw.set_mouse_button_callback(window, button)
glfw.set_cursor_pos_callback(window, lambda window, x, y: glfw.get_mouse_button(window, 0) and note("drag", *place()))
glfw.set_scroll_callback(window, lambda window, x, y: note("scroll", int(y)))
glfw.set_framebuffer_size_callback(window, lambda window, *size: frame > 1 and note("size", *size))
while not glfw.window_should_close(window):
    glClearColor(glfw.get_key(window, glfw.KEY_L), frame / 255, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glfw.swap_buffers(window)
    frame += 1
    glfw.poll_events()
note("close")
glfw.terminate()
