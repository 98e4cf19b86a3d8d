"""The grammar, the semantic restrictions and the limits of assembly programs."""

import random

import pytest
from assembly_scenes import *
from fuzzing.assembly_samples import random_program, spoiled
from scenes import GREEN, at

import immediate.gl as gl
from immediate.gl import *
from immediate.glsl.assembly.limits import TEXT_LENGTH

# Each has ^ where its error is, and then a part of the message.
VERTEX_ERRORS = {
    "MOV ^a, vertex.color;": "'a' has not been declared",
    "TEMP a, ^a;": "declared already",
    "TEMP ^vertex;": "reserved word",
    "TEMP a ^b;": "expected ';'",
    "TEMP a; ^OPTION ARB_position_invariant;": "an instruction",
    "OPTION ^ARB_fog_exp;": "not an option of vertex programs",
    f"{INVARIANT} MOV result.^position, 1;": "after result",
    "TEMP a; ^MOV_SAT a, a;": "an instruction",
    "TEMP a; ^SIN a, a.x;": "an instruction",
    "TEMP a; MOV a.^yx, a;": "a write mask",
    "TEMP a; MOV a, a.^rgba;": "one component or four",
    "TEMP a; MOV a, a.^xy;": "one component or four",
    "TEMP a; RCP a, a^;": "scalar",
    "TEMP a; SWZ a, ^-a, x, y, z, w;": "an attribute",
    "OUTPUT a = result.color; MOV a, ^a;": "an attribute",
    "PARAM a = 1; MOV ^a, a;": "a temporary or a result",
    "PARAM a = {1, 2, 3, 4^, 5};": "expected '}'",
    "PARAM a = state.matrix.mvp^;": ".row",
    "PARAM a = program.env[0^..1];": "expected ']'",
    "PARAM a = state.light[^8].half;": "from 0 to 7",
    "PARAM a = state.^texenv.color;": "after state",
    "PARAM a[] = {program.env[3..^2]};": "from 3 to 255",
    "PARAM a[3] = {1, 2^};": "size is 3",
    "PARAM a[] = {1, 2}; MOV result.color, a[^2];": "from 0 to 1",
    "PARAM a[] = {1, 2}; MOV result.color, a^;": "expected '['",
    "ADDRESS i; ARL i.^y, vertex.color.x;": "expected 'x'",
    "ADDRESS i; PARAM a[] = {program.env[0], program.env[0]}; MOV result.color, ^a[i.x];": "same state twice",
    "ATTRIB a = vertex.normal; ATTRIB b = ^vertex.attrib[2];": "conventional",
    "ATTRIB a = vertex.^weight;": "after vertex",
    "TEMP ^\xe9;": r"'\xe9'",
    "TEMP a;^\0": r"'\x00'",
}
FRAGMENT_ERRORS = {
    "OPTION ARB_fog_exp; OPTION ^ARB_fog_linear;": "cannot be used with ARB_fog_exp",
    "OPTION ARB_precision_hint_nicest; OPTION ^ARB_precision_hint_fastest;": "cannot be used with",
    "^ADDRESS i;": "an instruction",
    "^KIL_SAT 1;": "an instruction",
    "TEMP ^MOV_SAT;": "reserved word",
    "TEMP a; MOV a, a.^xgba;": "one component or four",
    "TEMP a; SWZ a, a, r, 1, ^x, 0;": "one of rgba",
    "MOV result.color^[1], 1;": "expected ','",
    "TEX result.color, 1, texture, ^SHADOW2D;": "RECT",
    "TEMP a; TEX a, a, texture[1], 2D; TEX a, a, texture[1], ^3D;": "another target",
    "PARAM a = state.^clip[0].plane;": "after state",
}


def outcome(target, text):
    give_text(gl, target, text)
    return glGetError(), glGetIntegerv(GL_PROGRAM_ERROR_POSITION_ARB), glGetString(GL_PROGRAM_ERROR_STRING_ARB).decode()


@pytest.mark.parametrize(("target", "errors"), [(VERTEX, VERTEX_ERRORS), (FRAGMENT, FRAGMENT_ERRORS)])
def test_an_error_has_its_position_and_its_cause(flagging, target, errors):
    for body, cause in errors.items():
        text = whole_text(target, body)
        error, position, message = outcome(target, text.replace(b"^", b""))
        assert (error, position) == (GL_INVALID_OPERATION, text.index(b"^")), body
        assert message.startswith(f"line 2, column {body.index('^') + 1}: "), body
        assert cause in message, body


@pytest.mark.parametrize(
    ("text", "position"), [(b"", 0), (b" !!ARBvp1.0 END", 0), (b"!!ARBfp1.0 END", 0), (b"!!ARBvp1.0 # END", 16)]
)
def test_a_program_needs_its_header_and_its_end(flagging, text, position):
    assert outcome(VERTEX, text)[:2] == (GL_INVALID_OPERATION, position)


def test_odd_but_valid_spellings_load(flagging):
    text = b"""!!ARBvp1.0#\xff\rTEMP texture,$a,x,MOV_SAT;PARAM p[]={state . matrix . mvp . row[ 01..2 ],-1.,+.5e+1};
        MOV x.x,+1e99;MOV x,p[3].x;MOV x,2.0.x;ALIAS q=p;MOV $a,q[0];END\0 anything"""
    assert outcome(VERTEX, b"junk")[0]
    assert outcome(VERTEX, text) == (GL_NO_ERROR, -1, "")


@pytest.mark.parametrize(
    ("target", "limit", "start", "statement", "spare"),
    [
        (VERTEX, GL_MAX_PROGRAM_INSTRUCTIONS_ARB, "TEMP a;", "MAD a, a, a, a;", 0),
        (VERTEX, GL_MAX_PROGRAM_INSTRUCTIONS_ARB, f"{INVARIANT} TEMP a;", "MOV a, a;", 4),
        (FRAGMENT, GL_MAX_PROGRAM_ALU_INSTRUCTIONS_ARB, "OPTION ARB_fog_exp; TEMP a;", "MOV a, a;", 3),
        (FRAGMENT, GL_MAX_PROGRAM_TEMPORARIES_ARB, "", "TEMP a{0};", 0),
        (VERTEX, GL_MAX_PROGRAM_ADDRESS_REGISTERS_ARB, "", "ADDRESS a{0};", 0),
        (VERTEX, GL_MAX_PROGRAM_PARAMETERS_ARB, "", "PARAM a{0} = {0}; PARAM b{0} = {0}.0;", 0),
    ],
)
def test_a_program_may_reach_a_limit_but_not_pass_it(flagging, target, limit, start, statement, spare):
    most = glGetProgramivARB(target, limit) - spare
    fitting, beyond = (whole_text(target, start + "".join(map(statement.format, range(n)))) for n in (most, most + 1))
    assert outcome(target, fitting)[0] == GL_NO_ERROR
    error, position, message = outcome(target, beyond)
    assert (error, position) == (GL_INVALID_OPERATION, len(beyond))
    assert "exceeds GL_MAX_PROGRAM_" in message


def test_the_text_and_the_arrays_have_limits(flagging):
    assert outcome(VERTEX, whole_text(VERTEX, "").ljust(TEXT_LENGTH))[0] == GL_NO_ERROR
    assert "1,048,576 bytes" in outcome(VERTEX, whole_text(VERTEX, "").ljust(TEXT_LENGTH + 1))[2]
    arrays = "".join(f"PARAM a{n}[] = {{program.local[0..1023]}};" for n in range(65))
    assert "65,536 elements" in outcome(VERTEX, whole_text(VERTEX, arrays))[2]


def test_the_last_of_the_most_parameters_can_be_reached(canvas):
    last = glGetProgramivARB(VERTEX, GL_MAX_PROGRAM_PARAMETERS_ARB) - 1
    array = f"PARAM a[] = {{program.local[0..{last}]}};"
    load(gl, VERTEX, f"{INVARIANT} {array} ADDRESS i; ARL i.x, vertex.texcoord.x; MOV result.color, a[i.x];")
    glProgramLocalParameter4fARB(VERTEX, last, 0, 1, 0, 1)
    glTexCoord1f(last)
    glRectf(-1, -1, 1, 1)
    assert at(canvas) == GREEN


def test_resources_are_counted_as_the_specifications_say(canvas):
    arrays = "PARAM a[] = {7, 7, 4, state.fog.color}; PARAM b[] = {7, 8}; PARAM c = {4, 4, 4, 4};"
    load(gl, VERTEX, f"{arrays} ADDRESS i; TEMP t; ALIAS u = t; MAD t, a[i.x], vertex.color, vertex.color.primary;")
    names = ("INSTRUCTIONS", "TEMPORARIES", "PARAMETERS", "ATTRIBS", "ADDRESS_REGISTERS")
    assert [glGetProgramivARB(VERTEX, getattr(gl, f"GL_PROGRAM_{name}_ARB")) for name in names] == [1, 1, 5, 1, 1]
    lookups = "TEX a, fragment.color, texture, 2D; TEX b, fragment.color, texture, 2D; TEX b, a, texture, 2D;"
    load(gl, FRAGMENT, f"TEMP a, b; {lookups} ADD a, a, b; KIL a;")
    names = ("INSTRUCTIONS", "ALU_INSTRUCTIONS", "TEX_INSTRUCTIONS", "NATIVE_TEX_INDIRECTIONS")
    assert [glGetProgramivARB(FRAGMENT, getattr(gl, f"GL_PROGRAM_{name}_ARB")) for name in names] == [5, 1, 4, 3]


def test_a_spoiled_program_draws_or_fails_with_a_position(flagging):
    loaded = 0
    for seed in range(1000):
        dice, target = random.Random(seed), (VERTEX, FRAGMENT)[seed % 2]
        text = spoiled(dice, random_program(dice, target == VERTEX)).encode("latin-1")
        error, position, message = outcome(target, text)
        if error:
            assert (error, message[:5]) == (GL_INVALID_OPERATION, "line "), seed
            assert 0 <= position <= len(text), seed
            assert "the driver" not in message, seed
            continue
        loaded += 1
        glEnable(target)
        glRectf(0, 0, 0.1, 0.1)
        glFinish()
        glDisable(target)
        assert (position, glGetError()) == (-1, GL_NO_ERROR), seed
    assert 20 < loaded < 500
