"""The windmill of old.py in plain moderngl: what `immediate port` wrote, with the sails set turning again.

python main.py                        show it
python main.py --screenshot out.png   save it, with no display
"""

import itertools

import moderngl
from pyglm import glm

import viewer
from assets import mesh, program, set_uniforms, texture

SIZE = (400, 300)
PROJECTION = glm.perspective(glm.radians(40), 1.333333, 1, 30)
VIEW = glm.lookAt((3, 2.5, 8), (0, 2.3, 0), (0, 1, 0))
ANGLES = itertools.count()


def draw_ground(ctx: moderngl.Context, modelview: glm.mat4) -> None:
    shaders = program(ctx, "lit")
    set_uniforms(shaders, modelview=modelview, color=(0.35, 0.6, 0.25, 1))
    mesh(shaders, "ground").render()


def draw_tower(ctx: moderngl.Context, modelview: glm.mat4) -> None:
    shaders = program(ctx, "lit")
    set_uniforms(shaders, modelview=modelview, color=(0.9, 0.85, 0.75, 1))
    mesh(shaders, "cylinder").render()
    set_uniforms(shaders, modelview=modelview * glm.translate((0, 0, 3)), color=(0.7, 0.25, 0.2, 1))
    mesh(shaders, "cone").render()


def draw_sails(ctx: moderngl.Context, modelview: glm.mat4) -> None:
    shaders = program(ctx, "lit_textured")
    set_uniforms(shaders, modelview=modelview, color=(1, 1, 1, 1))
    texture(ctx, "sails").use(0)
    mesh(shaders, "sails").render()


def draw_frame(ctx: moderngl.Context) -> None:
    ctx.clear(0.62, 0.76, 0.9, 1)
    ctx.enable_only(moderngl.DEPTH_TEST)
    set_uniforms(
        program(ctx, "lit"),
        projection=PROJECTION,
        ambient_light=(0.2, 0.2, 0.2),
        light_position=VIEW * glm.vec4(1, 2, 2, 0),
        light_diffuse=(1, 1, 1),
    )
    draw_ground(ctx, VIEW)
    draw_tower(ctx, VIEW * glm.rotate(glm.radians(-90), (1, 0, 0)))

    set_uniforms(
        program(ctx, "lit_textured"),
        projection=PROJECTION,
        ambient_light=(0.2, 0.2, 0.2),
        light_position=VIEW * glm.vec4(1, 2, 2, 0),
        light_diffuse=(1, 1, 1),
    )
    hub, angle = VIEW * glm.translate((0, 2.8, 0.9)), next(ANGLES)
    for quarter in range(4):
        draw_sails(ctx, hub * glm.rotate(glm.radians(angle + 90 * quarter), (0, 0, 1)))


if __name__ == "__main__":
    viewer.run(draw_frame, SIZE, "Windmill")
