"""Branches and loops that look unbalanced and are not."""

import pytest

SOUND = {
    "one flag for both halves": """
        def draw(self, a, b):
            if self.lit and not a:
                glPushMatrix()
            if b is None:
                glBegin(GL_LINES)
            if b is not None:
                glLineWidth(2)
            else:
                glEnd()
            if self.lit and not a:
                glPopMatrix()
    """,
    "two tests that may be related": """
        def draw(mode, filled):
            if mode == "fill":
                glBegin(GL_QUADS)
            if mode == "wire":
                glLineWidth(2)
            if filled:
                glEnd()
    """,
    "a flag that the function sets": """
        def draw(faces):
            begun = False
            for face in faces:
                if face.new_material:
                    if begun:
                        glEnd()
                    glBindTexture(GL_TEXTURE_2D, face.texture)
                    glBegin(GL_QUADS)
                    begun = True
            if begun:
                glEnd()
    """,
    "the first and the last turn of a loop": """
        for i, point in enumerate(points):
            if i % 4 == 0:
                glLineWidth(i)
                glBegin(GL_LINES)
            glVertex2fv(point)
            if i % 4 == 3:
                glEnd()
    """,
    "a primitive ended by the next turn": """
        for i, face in enumerate(faces):
            if i > 0:
                glEnd()
            glBindTexture(GL_TEXTURE_2D, face.texture)
            glBegin(GL_QUADS)
        glEnd()
    """,
    "a primitive restarted in a loop": """
        glBegin(GL_LINE_STRIP)
        for point in points:
            if point is None:
                glEnd(); glLineWidth(2); glBegin(GL_LINE_STRIP)
                continue
        glEnd()
    """,
    "a chain of branches that each begin": """
        def draw(count):
            if count == 3:
                glBegin(GL_TRIANGLES)
            elif count == 4:
                glBegin(GL_QUADS)
            glEnd()
            match count:
                case 1: glBegin(GL_POINTS)
                case 2: glBegin(GL_LINES)
            glEnd()
    """,
    "a pop before each way out": """
        def draw(things):
            for thing in things:
                glPushMatrix()
                if thing.hidden:
                    glPopMatrix()
                    continue
                if thing.last:
                    glPopMatrix()
                    return
                glPopMatrix()
    """,
    "finally": """
        def draw(things):
            for thing in things:
                glPushMatrix()
                try:
                    if thing.hidden:
                        continue
                    return thing.draw()
                finally:
                    glPopMatrix()
    """,
    "handlers that tidy up": """
        def draw():
            try:
                glBegin(GL_LINES); vertices(); glEnd()
            except ValueError:
                glEnd()
            try:
                glEnd()
            except GLError:
                pass
    """,
    "ways out that end the program": """
        def die():
            sys.exit(1)
        def draw(a, b, c):
            glBegin(GL_LINES)
            if a: raise ValueError
            if b: sys.exit()
            if c:
                die()
                return
            glEnd()
    """,
    "pushes in one loop and pops in another": """
        def draw(joints):
            for joint in joints:
                glPushMatrix()
            for joint in joints:
                glPopMatrix()
        def arm():
            glPushMatrix(); glPushMatrix(); glPushMatrix()
            [glPopMatrix() for _ in range(3)]
        def leg():
            for _ in range(2):
                glPushMatrix()
            glPopMatrix(); glPopMatrix()
    """,
    "a counter of pushes": """
        def draw(a):
            count = 0
            if a:
                glPushMatrix(); count += 1
            while count:
                glPopMatrix(); count -= 1
    """,
    "a turtle": """
        for letter in word:
            if letter == "[": glPushMatrix()
            elif letter == "]": glPopMatrix()
    """,
    "a stack for each matrix mode": """
        def overlay(camera):
            glPushMatrix()
            glMatrixMode(GL_PROJECTION); glPushMatrix()
            camera.look()
            glMatrixMode(GL_PROJECTION); glPopMatrix()
            glMatrixMode(GL_MODELVIEW); glPopMatrix()
    """,
    "a mode that unseen code puts back": """
        def draw(camera):
            glMatrixMode(GL_PROJECTION)
            camera.look()
            glPushMatrix()
            glMatrixMode(GL_MODELVIEW)
            glPopMatrix()
    """,
    "one name for good, as picking has": """
        def pick():
            glInitNames(); glPushName(0)
            for number in range(9):
                glLoadName(number)
    """,
    "lists that hold half a pair each": """
        glNewList(1, GL_COMPILE); glBegin(GL_LINES); glEndList()
        glNewList(2, GL_COMPILE); glEnd(); glEndList()
        glLineWidth(2)
        glBegin(GL_LINES); glCallList(2); glLineWidth(1)
    """,
    "a query while a primitive is only being stored": """
        glNewList(1, GL_COMPILE); glBegin(GL_LINES); glGetFloatv(GL_LINE_WIDTH); glEnd(); glEndList()
    """,
    "branches within an expression": """
        def draw(a):
            glBegin(GL_LINES) if a else glBegin(GL_POINTS)
            glEnd()
            a and glPushMatrix()
            if a: glPopMatrix()
    """,
    "code that never runs, and a function that is only defined": """
        glBegin(GL_LINES)
        if 0: glLineWidth(2)
        later = lambda: glLineWidth(2)
        def after(): glLineWidth(2)
        glEnd()
    """,
    "a pop that asks for the depth first": """
        while glGetIntegerv(GL_MODELVIEW_STACK_DEPTH) > 1:
            glPopMatrix()
    """,
}


@pytest.mark.parametrize("case", SOUND)
def test_sound_code_raises_no_alarm(checker, case):
    checker.assert_as_marked(SOUND[case])
