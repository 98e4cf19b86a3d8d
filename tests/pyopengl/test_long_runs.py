def test_the_stand_in_keeps_nothing_that_the_program_has_let_go(installed):
    printed = installed("""
        import gc, weakref, numpy as np, immediate
        from OpenGL import contextdata
        from OpenGL.GL import *
        from OpenGL.GL import shaders
        from OpenGL.arrays import vbo

        canvas = immediate.headless(8, 8)
        kept = vbo.VBO(np.zeros(8, "f"))
        finalizers = len(weakref.finalize._registry)
        for _ in range(100):
            kept.bind()
            kept.delete()
            int(vbo.VBO(kept.data))
        kept.bind()
        print(len(weakref.finalize._registry) - finalizers, sum(map(glIsBuffer, range(300))))

        for step in range(10_000):
            kept[step % 8 : step % 8 + 1] = step
        print(len(kept._changes) < 5000)
        kept.bind()
        print(glGetBufferSubData(GL_ARRAY_BUFFER, 0, 32).view("f").tolist() == [*range(9992, 10_000)])

        for attempt in (lambda: shaders.compileShader("?", GL_VERTEX_SHADER), lambda: shaders.compileProgram(77)):
            try:
                attempt()
            except (RuntimeError, GLError):
                print(any(glIsShader(name) or glIsProgram(name) for name in range(9)))

        kept.set_array(np.ones(1 << 20, "u1"))
        kept.bind()
        mapped = vbo.mapVBO(kept)
        kept.delete()
        contextdata.setValue("own", canvas)
        canvas.close()
        canvas = weakref.ref(canvas)
        gc.collect(), gc.collect()
        print(canvas(), mapped.sum() == 1 << 20)
    """)
    assert printed.splitlines() == ["1 1", "True", "True", "False", "False", "None True"]
