import time
import tracemalloc

import pytest
from fuzz_glsl import GROWTHS
from fuzzing.shader_samples import build
from scenes import *

import immediate.gl as gl
from immediate.glsl import limits
from immediate.glsl.translator import translate

GREEN_MAIN = "void main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }"


def log_of(source):
    return build([(GL_FRAGMENT_SHADER, source)])[1]


@pytest.mark.parametrize(
    ("growth", "fits", "too_much", "limit"),
    [
        ("brackets", 500, 10_001, "10,000 nested brackets, operators and branches"),
        ("sum", 2000, 10_001, "10,000 nested brackets, operators and branches"),
        ("branches", 100, 5001, "10,000 nested brackets, operators and branches"),
        ("loops", 8, 17, "16 nested loops"),
        ("doubling macros", 8, 40, "tokens of macro expansion"),
        ("chained macros", 200, 257, "256 nested macros"),
        ("macro calls", 8, 5000, "tokens of macro expansion"),
        ("conditions", 256, 257, "256 nested #if"),
        ("calls", 8, 40, "tokens in a function"),
        ("structs", 2, 40, "4,096 inputs"),
        ("array", 10, 129, "16,384 elements"),
        ("name", 1024, 1025, "1,024 characters in a name"),
    ],
)
def test_a_shader_past_a_limit_fails_with_a_log_that_names_it(canvas, monkeypatch, growth, fits, too_much, limit):
    monkeypatch.setattr(limits, "EXPANDED_TOKENS", 30_000)
    assert log_of(GROWTHS[growth](fits)) == ""
    assert limit in log_of(GROWTHS[growth](too_much))
    square(gl)
    assert at(canvas) == WHITE


@pytest.mark.parametrize(
    "head",
    [
        "const float table[6000] = float[](" + ", ".join(["-1.0 / -2.0"] * 6000) + ");",
        "void f() {" + "\n#ifdef A\nfor (;;) {\n#else\nwhile (false) {\n#endif\n}" * 20 + "}",
        "const int n = 1000000; float f(float a[2]) { int n = 1; return a[n]; }",
        "#define sin(x) sin(x + 1.0)\n#define F(a) a\n#define G (F)\nfloat f(float F) { return F(F(sin(G))); }",
    ],
    ids=["table", "branches", "index", "macros"],
)
def test_what_only_looks_large_is_compiled(canvas, head):
    assert log_of(f"#version 120\n{head}\n{GREEN_MAIN}") == ""


def test_the_longest_source_compiles_and_one_character_more_does_not(canvas):
    assert log_of(GREEN_MAIN.ljust(limits.SOURCE_LENGTH)) == ""
    assert "1,048,576 characters" in log_of(GREEN_MAIN.ljust(limits.SOURCE_LENGTH + 1))


def test_tokens_are_limited_and_comments_do_not_count(canvas, monkeypatch):
    monkeypatch.setattr(limits, "SOURCE_TOKENS", 30)
    assert log_of(GREEN_MAIN + "/* ; */" * 30) == ""
    assert "limit of 30 tokens" in log_of(GREEN_MAIN + ";" * 30)


def test_a_source_of_many_gigabytes_is_refused_in_little_memory(canvas):
    log_of(GREEN_MAIN)
    pieces = [";" * 30_000_000] * 1000
    tracemalloc.start()
    try:
        assert "1,048,576 characters" in log_of(pieces)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("growth", ["lookups", "inputs", "log"])
def test_repeats_take_linear_time(canvas, growth):
    started = time.process_time()
    assert log_of(GROWTHS[growth](9000))
    assert time.process_time() - started < 3


@pytest.mark.parametrize("source", ["#version \xb2", "#line \xb2", "\udc80", b"\xff\xfe", "/*", "#define", "#else"])
def test_odd_text_fails_with_a_log(canvas, source):
    assert "error" in log_of(source)


def test_a_comment_reaches_the_driver_in_ascii():
    assert "// caf? ?\n" in translate("// caf\xe9 \u4e2d\n" + GREEN_MAIN, GL_FRAGMENT_SHADER).text
