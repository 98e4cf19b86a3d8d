import pytest

from immediate.run.languages import identify

MIXED_TABS = "if x:\n        y = 1\n\tz = 2\n"
C = "#include <GL/glut.h>\nlong n = 10L;\nint main(void) {\n\treturn 0755;\n}\n"


def reason(source, name="demo.py"):
    foreign = identify(name, source.encode("latin-1"))
    return foreign and foreign.reason.partition(";")[0]


@pytest.mark.parametrize("first", ["", MIXED_TABS, "# caf\xe9\n", 'path = "C:\\users"\n', "# include <GL/gl.h>\n"])
@pytest.mark.parametrize(
    "source",
    [
        "print 'a'",
        "if x: print x, y",
        "print 'a' % (b,),",
        'print"""a\n"""',
        "exec 'x = 1'",
        "try: pass\nexcept Error, error: pass",
        "try: pass\nexcept (A, B), error: pass",
        "raise ValueError, 'no'",
        "raise info[0], info[1]",
        "try: pass\nexcept os.error, (code, text): pass",
        "x = 0755",
        "x = 10L",
        "x = 0xFFFFFFFFL",
        "x = `y`",
        "x = 1 <> 2",
        "x = ur'a'",
        "def f(a, (b, c)): pass",
        "f = lambda (a, b): a",
    ],
)
def test_python_2_is_known_by_its_syntax_whatever_python_3_rejects_first(first, source):
    assert reason(first + source) == "is Python 2"


@pytest.mark.parametrize("source", ["print >>f, x", "for i in xrange(3): pass", "import Tkinter"])
def test_with_mixed_tabs_a_habit_of_python_2_is_enough(source):
    assert reason(MIXED_TABS + source) == "is Python 2"


@pytest.mark.parametrize(
    "source",
    [
        "print('a'",
        "x = = 1",
        "if x\n    pass",
        "  x = 1",
        "print('a <> b') +",
        MIXED_TABS + "print('a')  # print 'a'\n'''\nprint 'b'\n'''\nx = 1e-05, 1.05, 00, a01, print if x else y",
        MIXED_TABS + "def f(a, b=(1, 2), *, c=g(1, (2, 3))): raise E(a, b)",
        '"""One\ndef f():\n    """Call `g`."""\n',
        "print(f'{x}')\nprint 'a'",
    ],
)
def test_a_slip_in_python_3_is_not_taken_for_python_2(source):
    assert reason(source) is None


@pytest.mark.parametrize(
    ("name", "source", "what"),
    [
        ("demo.c", C, "is C source, not Python"),
        ("DEMO.CPP", C, "is C++ source, not Python"),
        ("demo", C, "is C or C++ source, not Python"),
        ("demo.py", C, "is C or C++ source, not Python"),
        ("demo.txt", "long n = 10L;", "is C or C++ source, not Python"),
        ("demo.h", "#define N 10L\n", "is C or C++ source, not Python"),
        ("demo.inl", "glBegin(GL_QUADS);\n", "is C or C++ source, not Python"),
        ("Demo.java", "import a.b;\nclass A { long n = 10L; }", "is Java source, not Python"),
        ("launch", "#!/bin/sh\necho `date`\n", "is a script in another language, not Python"),
        ("gears", "\x7fELF\0", "is machine code, not Python source"),
        ("README.md", "Use `it`:\n\n    import it\n", "is not Python source"),
        ("notes.txt", "print this page", "is not Python source"),
        ("requirements.txt", "numpy\npillow>=10\n", "is not Python source"),
        ("data.json", '{"a": [1, null]}', "is not Python source"),
        ("settings.toml", "[a]\nb = 1\n", "is not Python source"),
        ("empty", "", "is not Python source"),
        ("old", "import sys\nprint sys.argv", "is Python 2"),
        ("demo.py.txt", "import sys", None),
        ("hello", "print('hello')", None),
        ("empty.py", "", None),
    ],
)
def test_another_language_is_told_what_it_is(name, source, what):
    assert reason(source, name) == what
