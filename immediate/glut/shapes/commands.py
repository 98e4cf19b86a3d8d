"""The entry points. Each is one command, which a display list stores whole."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Data, Integer, Number, read_numbers
from immediate.core.commands.rules import Action, capturing
from immediate.glut.shapes.drawing import Shapes
from immediate.glut.shapes.polyhedra import polyhedron, sponge
from immediate.glut.shapes.revolved import cone, cylinder, sphere, torus
from immediate.glut.shapes.tea_set import tea_piece

_SOLID, _WIRE = True, False
_drawing = Shapes().drawing


@capturing
def glutSolidCube(size: Number) -> Action:
    """Draw a cube with edges of length `size`."""
    return _drawing(size, polyhedron, _SOLID, "cube")


@capturing
def glutWireCube(size: Number) -> Action:
    """As glutSolidCube, in lines."""
    return _drawing(size, polyhedron, _WIRE, "cube")


@capturing
def glutSolidSphere(radius: Number, slices: Integer, stacks: Integer) -> Action:
    """Draw a sphere with its poles on the z axis."""
    return _drawing(radius, sphere, _SOLID, slices, stacks)


@capturing
def glutWireSphere(radius: Number, slices: Integer, stacks: Integer) -> Action:
    """As glutSolidSphere, in lines."""
    return _drawing(radius, sphere, _WIRE, slices, stacks)


@capturing
def glutSolidCone(base: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """Draw a cone from a base of radius `base` at z = 0 to a tip at z = `height`."""
    return _drawing(1, cone, _SOLID, base, height, slices, stacks)


@capturing
def glutWireCone(base: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """As glutSolidCone, in lines."""
    return _drawing(1, cone, _WIRE, base, height, slices, stacks)


@capturing
def glutSolidCylinder(radius: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """Draw a cylinder from z = 0 to z = `height`."""
    return _drawing((radius, radius, height), cylinder, _SOLID, slices, stacks)


@capturing
def glutWireCylinder(radius: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """As glutSolidCylinder, in lines."""
    return _drawing((radius, radius, height), cylinder, _WIRE, slices, stacks)


@capturing
def glutSolidTorus(innerRadius: Number, outerRadius: Number, sides: Integer, rings: Integer) -> Action:
    """Draw a tube of radius `innerRadius`, bent into a circle of `outerRadius` about the z axis."""
    return _drawing(1, torus, _SOLID, innerRadius, outerRadius, sides, rings)


@capturing
def glutWireTorus(innerRadius: Number, outerRadius: Number, sides: Integer, rings: Integer) -> Action:
    """As glutSolidTorus, in lines."""
    return _drawing(1, torus, _WIRE, innerRadius, outerRadius, sides, rings)


@capturing
def glutSolidTetrahedron() -> Action:
    """Draw a tetrahedron of radius 1."""
    return _drawing(1, polyhedron, _SOLID, "tetrahedron")


@capturing
def glutWireTetrahedron() -> Action:
    """As glutSolidTetrahedron, in lines."""
    return _drawing(1, polyhedron, _WIRE, "tetrahedron")


@capturing
def glutSolidOctahedron() -> Action:
    """Draw an octahedron of radius 1."""
    return _drawing(1, polyhedron, _SOLID, "octahedron")


@capturing
def glutWireOctahedron() -> Action:
    """As glutSolidOctahedron, in lines."""
    return _drawing(1, polyhedron, _WIRE, "octahedron")


@capturing
def glutSolidDodecahedron() -> Action:
    """Draw a dodecahedron whose radius is the square root of 3."""
    return _drawing(1, polyhedron, _SOLID, "dodecahedron")


@capturing
def glutWireDodecahedron() -> Action:
    """As glutSolidDodecahedron, in lines."""
    return _drawing(1, polyhedron, _WIRE, "dodecahedron")


@capturing
def glutSolidIcosahedron() -> Action:
    """Draw an icosahedron of radius 1."""
    return _drawing(1, polyhedron, _SOLID, "icosahedron")


@capturing
def glutWireIcosahedron() -> Action:
    """As glutSolidIcosahedron, in lines."""
    return _drawing(1, polyhedron, _WIRE, "icosahedron")


@capturing
def glutSolidRhombicDodecahedron() -> Action:
    """Draw a rhombic dodecahedron of radius 1."""
    return _drawing(1, polyhedron, _SOLID, "rhombicdodecahedron")


@capturing
def glutWireRhombicDodecahedron() -> Action:
    """As glutSolidRhombicDodecahedron, in lines."""
    return _drawing(1, polyhedron, _WIRE, "rhombicdodecahedron")


@capturing
def glutSolidSierpinskiSponge(num_levels: Integer, offset: Data, scale: Number) -> Action:
    """Draw a tetrahedron of radius `scale` at `offset`, split into four `num_levels` times."""
    return _drawing(1, sponge, _SOLID, num_levels, *read_numbers(offset, 3, np.float64), scale)


@capturing
def glutWireSierpinskiSponge(num_levels: Integer, offset: Data, scale: Number) -> Action:
    """As glutSolidSierpinskiSponge, in lines."""
    return _drawing(1, sponge, _WIRE, num_levels, *read_numbers(offset, 3, np.float64), scale)


@capturing
def glutSolidTeapot(size: Number) -> Action:
    """Draw the teapot, with y up and the spout toward +x."""
    return _drawing(size, tea_piece, _SOLID, "teapot")


@capturing
def glutWireTeapot(size: Number) -> Action:
    """As glutSolidTeapot, in lines."""
    return _drawing(size, tea_piece, _WIRE, "teapot")


@capturing
def glutSolidTeacup(size: Number) -> Action:
    """Draw the teacup."""
    return _drawing(size, tea_piece, _SOLID, "teacup")


@capturing
def glutWireTeacup(size: Number) -> Action:
    """As glutSolidTeacup, in lines."""
    return _drawing(size, tea_piece, _WIRE, "teacup")


@capturing
def glutSolidTeaspoon(size: Number) -> Action:
    """Draw the teaspoon."""
    return _drawing(size, tea_piece, _SOLID, "teaspoon")


@capturing
def glutWireTeaspoon(size: Number) -> Action:
    """As glutSolidTeaspoon, in lines."""
    return _drawing(size, tea_piece, _WIRE, "teaspoon")
