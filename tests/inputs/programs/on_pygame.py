import itertools
import sys

import pygame
from OpenGL.GL import *

pygame.display.init()
pygame.display.set_mode((80, 60), pygame.OPENGL | pygame.DOUBLEBUF | pygame.RESIZABLE)
BUTTONS = {1: "left", 2: "middle", 3: "right"}


def take_events():
    """One that is `still` draws only after a key. It waits for that, or looks again and again."""
    events = pygame.event.get()
    while "still" in sys.argv and frame > 1 and not any(event.type == pygame.TEXTINPUT for event in events):
        events += pygame.event.get() if "looking" in sys.argv else [pygame.event.wait()]
    return events


for frame in itertools.count(1):
    for event in take_events():
        if event.type == pygame.KEYDOWN and event.key == pygame.K_LEFT:
            print(frame, "left", bool(event.mod & pygame.KMOD_CTRL and pygame.key.get_mods() & pygame.KMOD_CTRL))
        elif event.type == pygame.TEXTINPUT:
            print(frame, "text", event.text)
        elif event.type in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP) and event.button in BUTTONS:
            print(
                frame,
                "button" if event.type == pygame.MOUSEBUTTONDOWN else "release",
                BUTTONS[event.button],
                *event.pos,
            )
        elif event.type == pygame.MOUSEMOTION and event.buttons[0] and pygame.mouse.get_pressed()[0]:
            print(frame, "drag", *pygame.mouse.get_pos())
        elif event.type == pygame.MOUSEWHEEL:
            print(frame, "scroll", event.y)
        elif event.type == pygame.VIDEORESIZE and frame > 1:
            print(frame, "size", *event.size)
        elif event.type == pygame.QUIT:
            print(frame, "close")
            sys.exit()
    glClearColor(pygame.key.get_pressed()[pygame.K_l], frame / 255, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    pygame.display.flip()
