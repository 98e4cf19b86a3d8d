import pytest

from immediate.glsl.pruning import macros_in, prune

TEXT = """
layout(std140) uniform Block {
    vec4 member;   // A comment that names spare.
    float others[2];
};
in vec4 given0;
in vec4 given1;
float spare() {
    return 1.0;
}
layout(lines) in;

void main() {
#if FIRST && !SECOND
    member;
#elif SECOND == 2
#define TAKE(n) given##n;
    EACH(TAKE)
#else
#ifdef MISSING
    spare();
#endif
#endif
}
"""


@pytest.mark.parametrize(
    ("second", "rows", "names", "macros"),
    [
        (0, "X(0)", ["Block", "member", "others", "main"], []),
        (1, "X(0)", ["main"], []),
        (2, "X(0)", ["given0", "given1", "main"], ["EACH", "TAKE"]),
        (2, "", ["main"], []),
    ],
)
def test_only_what_main_needs_is_kept(second, rows, names, macros):
    given = macros_in(f"#define FIRST 1\n#define SECOND {second}\n#define EACH(X) {rows}\n")
    needed, kept = prune(TEXT, given, ["main"])
    assert [name for each in kept for name in each.names] == names
    assert list(needed) == macros
    assert "layout(lines) in;" in [each.text for each in kept]


def test_a_condition_on_a_macro_that_is_not_defined_is_a_mistake():
    with pytest.raises(KeyError, match="SECOND"):
        prune(TEXT, {"FIRST": " 1"}, ["main"])
