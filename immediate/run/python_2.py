"""Recognise Python 2 in source that Python 3 rejects, and in the errors that it causes while it runs."""

from __future__ import annotations

import re

CONVERT = "convert it to Python 3 first, as with 2to3"
# A comment or a whole string. Python's own tokenizer stops at the first error, and Python 2 is full of those.
COMMENT_OR_STRING = (
    r"#[^\n]*"
    r'|"""(?:\\[\s\S]|[^\\])*?"""'
    r"|'''(?:\\[\s\S]|[^\\])*?'''"
    r'|"(?!"")(?:\\[\s\S]|[^\\"\n])*"'
    r"|'(?!'')(?:\\[\s\S]|[^\\'\n])*'"
)
_QUOTED = re.compile(rf"""{COMMENT_OR_STRING}|(?P<unclosed>['"][\s\S]*)""")
_STATEMENT = r"(?:^|[:;])[ \t]*"
_SYNTAX = re.compile(
    rf"{_STATEMENT}(?:print|exec)\b[ \t]*(?!(?:if|else|for|and|or|is|in)\b)(?:[\w'`{{]|>>|\\\n)"
    rf"|{_STATEMENT}raise[ \t]+[\w.]+(?:\[\w+\])?[ \t]*,"
    r"|^[ \t]*except\b[ \t]*(?:[\w.]+|\([\w\s.,]*\))[ \t]*,"
    r"|(?:\bdef[ \t]+\w+[ \t]*\(|\blambda\b)(?:[\w\s,=]{0,200},)?\s*\((?=\s*[\w(][\w\s()]*,)"  # A tuple as a parameter.
    r"|<>|(?<!`)`[^`\n]+`(?!`)|\b(?i:ur)'"
    r"|(?<![\w.])(?:\d+|0[xX][\da-fA-F]+)[lL]\b"
    r"|(?<![\w.])(?<![eE][-+])0+[1-7][0-7]*(?![\w.])",
    re.MULTILINE,
)
_ONLY_PYTHON_3 = re.compile(r"\b(?i:r?f|fr)'|\basync[ \t]+def\b|\)[ \t]*->|:=|^[ \t]*nonlocal[ \t]+\w", re.MULTILINE)
_FUNCTIONS = "xrange|raw_input|unicode|unichr|basestring|execfile"
_METHODS = "has_key|iteritems|iterkeys|itervalues"
_MODULES = "Tkinter|cPickle|cStringIO|StringIO|ConfigParser|Queue|urllib2|__builtin__"
_HABITS = re.compile(rf"\b(?:{_FUNCTIONS}|{_METHODS})\(|\b(?:import|from)[ \t]+(?:{_MODULES})\b")
_SHEBANG = re.compile(r"#!.*python2")
_MISSING = re.compile(
    rf"name '({_FUNCTIONS})' is not defined|no attribute '({_METHODS})'|No module named '({_MODULES})'"
)


def _code_of(text: str) -> str | None:
    """Return source with its comments gone and its strings empty, or None if a string never ends."""
    pieces, end = [], 0
    for found in _QUOTED.finditer(text):
        if found["unclosed"]:
            return None
        pieces += [text[end : found.start()], "''" * (found[0][0] != "#"), "\n" * found[0].count("\n")]
        end = found.end()
    return "".join([*pieces, text[end:]])


def line_of_python_2(text: str, error: BaseException) -> int:
    """Return the first line that shows a source to be Python 2, or 0. `error` is why Python 3 rejected it.

    The whole source counts, since Python 3 may stop earlier, at something that says little about the version.
    """
    if (code := _code_of(text)) is None or _ONLY_PYTHON_3.search(code):
        return 0
    found = _SYNTAX.search(code)
    # Python 2 allows mixed tabs, and "C:\users". After one of those errors, a weaker sign will do.
    if not found and (isinstance(error, TabError) or "unicodeescape" in str(error)):
        found = _SHEBANG.match(text) or _HABITS.search(code)
    return code.count("\n", 0, found.start()) + 1 if found else 0


def missing_name(error: BaseException) -> str | None:
    """Return the function, method or module of Python 2 whose absence raised an error, if that is the cause."""
    found = isinstance(error, NameError | AttributeError | ImportError) and _MISSING.search(str(error))
    return next(filter(None, found.groups())) if found else None
