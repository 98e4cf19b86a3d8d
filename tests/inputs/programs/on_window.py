import immediate
from immediate.gl import *

with immediate.window(80, 60) as window:
    for frame, _ in enumerate(window, 1):
        for event in window.events:
            place = int(event.x), int(event.y)
            if event.kind == "key_down" and event.name == "left":
                print(frame, "left", "left_control" in window.keys)
            elif event.kind == "text":
                print(frame, "text", event.name)
            elif event.kind in ("button_down", "button_up"):
                print(frame, "button" if event.kind == "button_down" else "release", event.name, *place)
            elif event.kind == "move" and "left" in window.buttons:
                print(frame, "drag", *place)
            elif event.kind == "scroll":
                print(frame, "scroll", place[1])
            elif event.kind == "resize":
                print(frame, "size", *place)
        glClearColor("l" in window.keys, frame / 255, 0, 1)
        glClear(GL_COLOR_BUFFER_BIT)
print(frame + 1, "close")
