import re
import subprocess
import sysconfig

import hot_path
import link
import msvc
import pytest
from systems import needs_linux

pytestmark = needs_linux("a C compiler that takes gcc's options")
DECLARATIONS = (link.PACKAGE / "native.pxd").read_text(encoding="utf-8")
OWN_C = "\n".join(re.findall(r'(?s)"""(.*?)"""', DECLARATIONS))


@pytest.mark.parametrize("python", ["3.10", "3.11", "3.12", "3.13"])
def test_our_own_c_has_nothing_that_msvc_lacks(python):
    assert "__builtin_expect" in OWN_C and msvc.lacking(OWN_C, python) == set()


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("#define FIRST(mask) __builtin_ctz(mask)", {"__builtin_ctz"}),
        ("#ifndef __GNUC__\nstatic __thread int each;\n#endif", {"__thread"}),
        ("#include <sys/mman.h>\nint one = ({ 1; });", {"<sys/mman.h>", "({"}),
        (f'char *text = "{"a" * 16381}";', {"a string of more than 16380 characters"}),
        ('#ifdef __GNUC__\n__asm__("");\n#endif\nchar *text = "__thread";', set()),
    ],
    ids=["built-in", "thread", "header and statement", "string", "guarded"],
)
def test_what_msvc_lacks_is_found_unless_it_is_guarded(source, expected):
    assert msvc.lacking(source) == expected


def test_nothing_is_declared_long_which_has_32_bits_on_windows():
    assert not re.findall(r"\blong\b", re.sub(r"long long|#\s.*", "", DECLARATIONS))
    assert not re.findall(r"cython\.(?:p+_)?u?long\b|cimports\.posix", link.linked_source())


def test_the_branches_for_msvc_compile_and_give_the_same_results(tmp_path):
    (tmp_path / "check.c").write_text(f"""
        #include <Python.h>
        #include <frameobject.h>
        #undef __GNUC__
        #define _MSC_VER 1930
        #define __declspec(thread) _Thread_local
        {OWN_C}
        int main(void) {{
            float four[4];
            STORE_FOUR(four, 1, 2, 3, 4);
            FETCH_AHEAD(four);
            SET_THREAD_QUEUE(four + 1);
            printf("%d %d %d ", LOWEST_BIT(1), LOWEST_BIT(3ULL << 40), USUALLY(four[0] < four[1]));
            printf("%g %g %g %g", four[0], *(float *)THREAD_QUEUE(), four[2], four[3]);
        }}
    """)
    flags = ["-std=c11", "-O1", *msvc.REFUSALS, "-isystem", sysconfig.get_path("include")]
    subprocess.run(["cc", *flags, "check.c", "-o", "check"], cwd=tmp_path, check=True)
    assert subprocess.check_output([tmp_path / "check"], text=True) == "0 40 1 1 2 3 4"


def test_the_flags_follow_the_compiler_and_not_the_system():
    assert {flag[0] for flag in hot_path.flags("msvc", "win32")} == {"/"}
    assert {flag[0] for flag in hot_path.flags("mingw32", "win32")} == {"-"}
