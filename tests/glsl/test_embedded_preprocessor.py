import pytest

from immediate.errors import BuildError
from immediate.glsl.embedded.preprocessor import preprocess


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#define A B + A\n#define B A\nA", "A + A"),
        ("#define F(x) x(x)\nF(F)", "F ( F )"),
        ("#define F(x) [x]\nF(F(1)) F", "[ [ 1 ] ] F"),
        ("#define F (x) x\nF(1)", "( x ) x ( 1 )"),
        ("#define F(x, y) y x\n#define G F\nG((1, 2),\n3)", "3 ( 1 , 2 )"),
        ("#define N 2\n#define J(a, b) a##b\n#define K(a, b) J(a, b)\nJ(x, N) K(x, N) J(, y)", "xN x2 y"),
        ("#define x1 found\n#define J(n) x ## n\nJ(1)", "found"),
        ("#define A 1\nA\n#undef A\nA", "1 A"),
        ("#define A 1 /* one\ntwo */ 2 \\\n 3\nA", "1 2 3"),
        ("#if GL_core_profile && !defined GL_ES && defined(__VERSION__)\nyes\n#else\nno\n#endif", "yes"),
        ("#if 0\n#if 1 / 0\n#error\n#endif\n#elif 1 + 2 * 3 == 0x7\na\n#elif 1\nb\n#else\nc\n#endif", "a"),
        ("#if -7 / 2 == -3 && -7 % 2 == -1 && 010 == 8 && (1 || 1 / 0)\nyes\n#endif", "yes"),
        ("#version 330 core\n#line 7 2\n__LINE__ __FILE__ __VERSION__", "7 2 330"),
        ("#extension GL_EXT_unknown : enable\n#pragma optimize(off)\n#\na<<=1e-3+0xE+1", "a <<= 1e-3 + 0xE + 1"),
    ],
)
def test_directives_and_macros_work_as_in_c(text, expected):
    assert " ".join(preprocess(text).words) == expected


def test_each_word_keeps_its_line():
    text = "#define TWO(x) x x\na /*\n*/ b\nTWO(\nc) d\n#line 20\ne"
    assert preprocess(text)[:2] == (list("abccde"), [2, 3, 4, 4, 5, 20])


@pytest.mark.parametrize(
    ("text", "log"),
    [
        ("\n#error out of cheese", "0:2: error: #error out of cheese"),
        ("#line 9 3\n#bogus", "3:9: error: #bogus is not a directive"),
        ("#extension GL_EXT_unknown : require", "lacks the extension GL_EXT_unknown"),
        ("#version 200", "GLSL 200 is not supported"),
        ("#if 1", "#if has no #endif"),
        ("#if 1\n#else\n#else\n#endif", "0:3: error: #else has no #if"),
        ("#if (1\n#endif", "incomplete"),
        ("#if 1 / 0\n#endif", "division by zero"),
        ("#define F(x) x\nF(1, 2)", "0:2: error: the arguments of the macro F"),
        ("#define A 1\n#define A 2", "is redefined"),
        ("#define GL_MINE", "reserved"),
        ("/* open", "comment has no closing"),
        ("#define D(x) x##x\n#define E(x) D(x)\n" + "E(" * 40 + "a" + ")" * 40, "characters in a name"),
    ],
)
def test_a_wrong_directive_is_named_with_its_line(text, log):
    with pytest.raises(BuildError) as raised:
        preprocess(text)
    assert log in str(raised.value)
