"""Read the body of a function. The statements that are open have their own stack, as operators do."""

from __future__ import annotations

from immediate.glsl.embedded import declarators
from immediate.glsl.embedded.code import END
from immediate.glsl.embedded.expressions import read_expression
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.symbols import Variable

_BRACES = ("{", "switch")


class Body:
    def __init__(self, reading: Reading, result: str) -> None:
        self._reading, self._code, self._result = reading, reading.code, result
        self._open: list[tuple[str, int]] = []  # The word that began each statement, and the place of what it governs.
        self._unsized: list[tuple[Variable, int]] = []  # Each with the place of its name.

    def read(self) -> None:
        code = self._code
        if code.word != "{":
            raise code.unexpected()
        self._statement()
        while self._open:
            if self._statement():
                self._finish_statements()
        for variable, place in self._unsized:
            code.output[place] += declarators.sized(variable)[variable.type.index("[") :]

    def _begin(self, word: str) -> None:
        self._open.append((word, self._code.place))

    def _condition(self) -> None:
        self._code.expect("(")
        self._simple()
        self._code.expect(")")

    def _statement(self) -> bool:
        """Read a statement, or the start of one that governs another. Return whether one has ended."""
        reading, code = self._reading, self._code
        word = code.word
        if word in ("{", "if", "while", "do", "for", "switch"):
            code.place += 1
            reading.open_scope()
            if word == "for":
                self._loop_header()
            elif word not in ("{", "do"):
                self._condition()
            if word == "switch":
                code.expect("{")
            self._begin(word)
            return False
        if word == "}" and self._open[-1][0] in _BRACES:
            if self._open.pop()[0] == "switch" and code.words[code.place - 1] in (":", "{"):
                # GLSL ES wants a label in a switch, and a statement after the last.
                code.output[code.place] = "default: " * (code.words[code.place - 1] == "{") + "break; }"
            code.place += 1
            reading.close_scope()
        elif word in ("case", "default"):
            code.place += 1
            if word == "case":
                read_expression(reading)
            code.expect(":")
        elif word == "precision":
            declarators.skip_precision(reading)
        else:
            if word in ("return", "break", "continue", "discard"):
                code.place += 1
                if word == "return" and code.word != ";":
                    reading.convert(read_expression(reading, True), self._result)
            elif word != ";":
                self._simple()
            code.expect(";")
        return True

    def _loop_header(self) -> None:
        self._code.expect("(")
        for end in ";;)":
            if self._code.word != end:
                self._simple()
            self._code.expect(end)

    def _finish_statements(self) -> None:
        """End those that governed the statement which has just ended."""
        reading, code = self._reading, self._code
        while self._open and self._open[-1][0] not in _BRACES:
            word, start = self._open.pop()
            reading.close_scope()
            if word == "if" and code.accept("else"):
                reading.open_scope()
                self._begin("else")
                return
            if word == "do":
                code.expect("while")
                self._condition()
                code.expect(";")
            elif word in ("for", "while"):  # In GLSL ES, the body shares the scope of the loop's variable.
                code.wrap(start, code.place, "{ ", " }")

    def _declares(self) -> bool:
        words, place = self._code.words, self._code.place
        named = self._reading.names.get(words[place])
        if not named or not named.names_type:
            return words[place] == "struct" or words[place] in declarators.QUALIFIERS
        depth, place = 0, place + 1
        while words[place] != END and (depth or words[place] == "["):
            depth += (words[place] == "[") - (words[place] == "]")
            place += 1
        return words[place] != "("

    def _simple(self) -> None:
        """Read a declaration or an expression."""
        reading, code = self._reading, self._code
        if not self._declares():
            read_expression(reading, True)
            return
        start = code.place
        constant = code.word in declarators.QUALIFIERS and "const" in declarators.read_qualifiers(reading).words
        type = declarators.read_type(reading)
        type_end = code.place
        variables: list[Variable] = []
        while code.word != ";" or variables:
            variables.append(self._variable(type, constant, type_end))
            if not code.accept(","):
                break
        if constant and not all(variable.constant for variable in variables):
            code.output[code.words.index("const", start)] = ""
            for variable in variables:
                variable.constant = False

    def _variable(self, type: str, constant: bool, type_end: int) -> Variable:
        reading, code = self._reading, self._code
        place = code.place
        name, variable, value = declarators.read_variable(reading, type, constant)
        earlier = reading.in_this_scope(name)
        repeated = earlier is not None and declarators.gives_length(earlier, variable)
        if repeated:
            code.output[place] = variable.name = f"im_Repeated{place}"
        if value or not repeated:
            reading.declare(name, variable)
        if variable.type.endswith("[]") and not value:
            brackets = type_end - 2 if type.endswith("[]") else place + 1
            code.replace(brackets, brackets + 2)
            self._unsized.append((variable, place))
        return variable
