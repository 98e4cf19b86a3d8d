"""Paths through one function. A comment marks each line that has an error."""

import pytest

FAULTY = {
    "a missing glEnd, with nothing said of the calls after it": """
        def draw():
            glBegin(GL_LINES)  # unbalanced
            glVertex2f(0, 0)
            glutSwapBuffers()
    """,
    "a missing glEnd before the next glBegin": """
        glBegin(GL_LINES)
        glTranslatef(1, 0, 0)
        glBegin(GL_POINTS)  # forbidden
        glEnd()
    """,
    "a second glEnd": """
        glBegin(GL_LINES); glEnd()
        glEnd()  # unbalanced
    """,
    "state changes and shapes in a primitive": """
        glBegin(GL_QUADS)
        for face in faces:
            if face.texture:
                glBindTexture(GL_TEXTURE_2D, face.texture)  # forbidden
            glColor3f(1, 0, 0); glMaterialf(GL_FRONT, GL_SHININESS, 1); glCallList(1); gluErrorString(0)
        glTranslatef(1, 0, 0)  # forbidden
        print(glGetError())  # forbidden
        glutSolidCube(1)  # forbidden
        glEnd()
    """,
    "an early return": """
        def draw(points):
            glPushMatrix()  # unbalanced
            glBegin(GL_LINES)  # unbalanced
            if not points:
                return False
            glEnd()
            glPopMatrix()
            return True
    """,
    "a push in a loop, popped once": """
        def draw(things):
            for thing in things:
                glPushMatrix()  # unbalanced
                thing.draw()
            glPopMatrix()
    """,
    "a push in an inner loop, which is not blamed on the outer": """
        for row in rows:
            glPushMatrix()
            for cell in row:
                glPushMatrix()  # unbalanced
            glPopMatrix()
    """,
    "a pop in a loop, pushed once": """
        def draw(things):
            glPushMatrix()
            for thing in things:
                glPopMatrix()  # unbalanced
    """,
    "glBegin in a loop, ended once": """
        for row in rows:
            glLineWidth(2)
            glBegin(GL_LINES)  # unbalanced
        glEnd()
    """,
    "glEnd in a loop, begun once": """
        glBegin(GL_LINES)
        for point in points:
            glVertex2fv(point)
            glEnd()  # unbalanced
    """,
    "continue past the pop": """
        for thing in things:
            glPushMatrix()  # unbalanced
            if thing.hidden:
                continue
            glPopMatrix()
    """,
    "break past glEnd": """
        def draw():
            for row in rows:
                glBegin(GL_LINES)  # unbalanced
                if row.last:
                    break
                glEnd()
    """,
    "a pop that slipped into a branch of a loop": """
        for thing in things:
            glPushMatrix()  # unbalanced
            if thing.shown:
                thing.draw()
                glPopMatrix()
    """,
    "a push on one branch, and a pop on both": """
        def draw(lit):
            if lit:
                glPushAttrib(GL_LIGHTING_BIT)
            glPopAttrib()  # unbalanced
    """,
    "a pop in only one case of a match": """
        def draw(shape):
            glPushMatrix()  # unbalanced
            match shape:
                case "cube":
                    glPopMatrix()
                case _:
                    pass
    """,
    "a return from an except clause": """
        def draw():
            glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS)  # unbalanced
            try:
                load()
            except OSError:
                return
            glPopClientAttrib()
    """,
    "a pop of another matrix stack": """
        def draw():
            glMatrixMode(GL_PROJECTION)
            glPushMatrix()  # unbalanced
            glMatrixMode(GL_MODELVIEW)
            glPopMatrix()  # unbalanced
    """,
    "a pop of another kind of stack": """
        def draw():
            glPushAttrib(GL_ENABLE_BIT)  # unbalanced
            glPopMatrix()  # unbalanced
    """,
    "a pop before its push": """
        def draw():
            glPopMatrix()  # unbalanced
            glPushMatrix()
    """,
    "a main loop that never pops": """
        def main():
            while True:
                for event in events():
                    if event.quit:
                        sys.exit()
                glPushMatrix()  # unbalanced
    """,
    "a name pushed for each object": """
        glInitNames()
        for number in range(9):
            glPushName(number)  # unbalanced
    """,
    "faults in a display list": """
        glNewList(1, GL_COMPILE)
        glPushMatrix()  # unbalanced
        glBegin(GL_QUADS)
        glScalef(2, 2, 2)  # forbidden
        glEnd()
        glEndList()
        glNewList(2, GL_COMPILE)  # unbalanced
    """,
    "a fault beside a pair that hangs on two tests": """
        def draw(a, b):
            if a:
                glPushMatrix()
            glBegin(GL_LINES)
            glLineWidth(2)  # forbidden
            glEnd()
            glPushAttrib(GL_LINE_BIT)  # unbalanced
            if b:
                glPopMatrix()
    """,
    "a fault under the flag that began the primitive": """
        def draw(lines):
            if lines:
                glBegin(GL_LINES)
            if lines:
                glLineWidth(2)  # forbidden
                glEnd()
    """,
}


@pytest.mark.parametrize("case", FAULTY)
def test_a_fault_is_reported_once_at_its_cause(checker, case):
    checker.assert_as_marked(FAULTY[case])


def test_a_message_names_the_way_by_which_the_other_half_is_missed(checker):
    assert checker.errors(FAULTY["an early return"]) == [
        "3: glPushMatrix has no glPopMatrix before the return on line 6",
        "4: glBegin has no glEnd before the return on line 6",
    ]
    assert checker.errors(FAULTY["continue past the pop"]) == [
        "3: glPushMatrix has no glPopMatrix before the loop's next iteration"
    ]
    assert checker.errors(FAULTY["a pop of another matrix stack"]) == [
        "4: glPushMatrix in GL_PROJECTION mode has no glPopMatrix",
        "6: glPopMatrix in GL_MODELVIEW mode has no earlier glPushMatrix",
    ]
    assert checker.errors(FAULTY["a push on one branch, and a pop on both"]) == [
        "5: glPopAttrib has no earlier glPushAttrib on some paths"
    ]


def test_a_function_with_too_many_paths_gets_a_note_and_the_others_are_checked(checker):
    branches = "".join(f"    if flags[{number}]: glPushMatrix()\n" for number in range(30))
    checker.assert_as_marked(f"\ndef many(flags):  # skipped\n{branches}def draw():\n    glBegin(0)  # unbalanced")


def test_a_long_chain_of_branches_and_a_long_sum_are_followed(checker):
    chain = "".join(f"elif key == {number}: pass\n" for number in range(300))
    checker.assert_as_marked(f"\nglBegin(0)\nif key: x = {'1 + ' * 900}1\n{chain}else: glFlush()  # forbidden\nglEnd()")
