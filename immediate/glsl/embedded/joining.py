"""Join the shaders of one stage, as a desktop driver's linker does (GLSL 3.30, sections 4.2 and 4.3)."""

from __future__ import annotations

import copy
from collections.abc import Iterable

from immediate.glsl.embedded import shapes
from immediate.glsl.embedded.declarators import gives_length
from immediate.glsl.embedded.refusals import error
from immediate.glsl.embedded.shaders import Shader
from immediate.glsl.embedded.symbols import Block, Declaration, Function, Signature, Struct, Variable

MAIN = Signature("main", ())


def agree_on_length(first: Variable, second: Variable) -> None:
    """Give an unsized array the length that another declaration of it has or needs."""
    if not gives_length(first, second):
        gives_length(second, first)
    first.least_length = second.least_length = max(first.least_length, second.least_length)


class Joined:
    """A stage's declarations, each once."""

    def __init__(self, shaders: Iterable[Shader]) -> None:
        self.declarations: list[Declaration] = []
        self.variables: dict[str, Variable] = {}
        self.definitions: dict[Signature, Function] = {}
        self.prototypes: dict[Signature, Function] = {}
        self.structs: dict[str, Struct] = {}
        self.invariants: set[str] = set()
        self.before: list[str] = []  # The statements that run before `main`.
        self.after: list[str] = []
        self._initialiser_calls: list[Signature] = []
        self._initialised: dict[str, Variable] = {}
        self._blocks: dict[str, Block] = {}
        supports = set()
        for shader in shaders:
            self.invariants.update(shader.invariants)
            self._initialiser_calls += shader.initialiser_calls
            for each in shader.declarations:
                if isinstance(each, Variable):
                    self.add_variable(copy.copy(each))
                elif isinstance(each, Function):
                    self._add_function(each)
                elif isinstance(each, Block):
                    self._add_block(each)
                elif each.name not in supports:
                    supports.add(each.name)
                    self.declarations.append(each)
                    self.structs |= {each.name: each} if isinstance(each, Struct) else {}

    def add_variable(self, variable: Variable) -> None:
        """A repeated one stays in `declarations` only for an initialiser, which may need what comes before it."""
        name = variable.name
        first = self.variables.setdefault(name, variable)
        if first is not variable:
            agree_on_length(first, variable)
            if not shapes.is_same(first.type, variable.type) or first.storage != variable.storage:
                shown = " and as ".join(f"{each.storage} {each.type}".strip() for each in (first, variable))
                raise error(variable.line, f"'{name}' is declared as {shown}")
            first.qualifiers |= variable.qualifiers
            first.layout = variable.layout | first.layout
            first.mentioned |= variable.mentioned
            first.varying_index |= variable.varying_index
        earlier = self._initialised.setdefault(name, variable) if variable.initialiser else None
        if earlier and earlier is not variable:
            differ = earlier.known and variable.known and earlier.known != variable.known
            if differ or not (earlier.constant_initialiser and variable.constant_initialiser):
                raise error(variable.line, f"'{name}' has different initialisers")
        elif earlier or first is variable:
            self.declarations.append(variable)

    def _add_function(self, function: Function) -> None:
        signature = function.signature
        first = self.prototypes.setdefault(signature, function)
        directions = [[parameter.direction for parameter in each.parameters] for each in (first, function)]
        if not shapes.is_same(first.result, function.result) or directions[0] != directions[1]:
            raise error(function.line, f"the declarations of the function '{function.name}' differ")
        if function.body:
            if signature in self.definitions:
                raise error(function.line, f"the function '{function.name}' is defined twice")
            self.definitions[signature] = function
        if function.body or first is function:
            self.declarations.append(function)

    def _add_block(self, block: Block) -> None:
        first = self._blocks.setdefault(block.name, block)
        if first is block:
            self.declarations.append(block)
        elif list(first.members) != list(block.members) or first.instance != block.instance:
            raise error(block.line, f"the declarations of the uniform block '{block.name}' differ")

    def keep_what_main_calls(self) -> None:
        """A function that never runs may call one that is not defined, but not in GLSL ES."""
        if MAIN not in self.definitions:
            raise error(1, "no shader of a stage has the function 'main'")
        pending, reached = [MAIN, *self._initialiser_calls], set()
        while pending:
            if (signature := pending.pop()) not in reached:
                reached.add(signature)
                if signature not in self.definitions:
                    line = self.prototypes[signature].line
                    raise error(line, f"the function '{signature.name}' is called, but no shader defines it")
                pending += self.definitions[signature].calls
        self.declarations = [d for d in self.declarations if not isinstance(d, Function) or d.signature in reached]

    def define_the_rest(self) -> None:
        """Give `main`, and each function that only has a prototype, a body that does nothing."""
        for signature, function in ({MAIN: Function("main", 1, "void", ())} | self.prototypes).items():
            if signature not in self.definitions:
                body = "" if function.result == "void" else f"{function.result} im_Nothing; return im_Nothing;"
                self._add_function(function._replace(body=f" {{ {body} }}"))
