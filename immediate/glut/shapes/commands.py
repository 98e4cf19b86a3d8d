"""The entry points. Each is one command, which a display list stores whole."""

from __future__ import annotations

import numpy as np

from immediate.binding.annotations import Action, Integer, Number
from immediate.binding.arguments import Data, read_numbers
from immediate.binding.public_functions import as_command
from immediate.glut.shapes.drawing import as_shape, drawing
from immediate.glut.shapes.polyhedra import polyhedron, sponge
from immediate.glut.shapes.revolved import cone, cylinder, sphere, torus
from immediate.glut.shapes.tea_set import tea_piece

_SOLID, _WIRE = True, False


@as_shape
def glutSolidCube(size: Number) -> Action:
    """Draw a cube with edges of length `size`."""
    return drawing(size, polyhedron, _SOLID, "cube")


@as_shape
def glutWireCube(size: Number) -> Action:
    """As glutSolidCube, in lines."""
    return drawing(size, polyhedron, _WIRE, "cube")


@as_shape
def glutSolidSphere(radius: Number, slices: Integer, stacks: Integer) -> Action:
    """Draw a sphere with its poles on the z axis."""
    return drawing(radius, sphere, _SOLID, slices, stacks)


@as_shape
def glutWireSphere(radius: Number, slices: Integer, stacks: Integer) -> Action:
    """As glutSolidSphere, in lines."""
    return drawing(radius, sphere, _WIRE, slices, stacks)


@as_shape
def glutSolidCone(base: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """Draw a cone from a base of radius `base` at z = 0 to a tip at z = `height`."""
    return drawing(1, cone, _SOLID, base, height, slices, stacks)


@as_shape
def glutWireCone(base: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """As glutSolidCone, in lines."""
    return drawing(1, cone, _WIRE, base, height, slices, stacks)


@as_shape
def glutSolidCylinder(radius: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """Draw a cylinder from z = 0 to z = `height`."""
    return drawing((radius, radius, height), cylinder, _SOLID, slices, stacks)


@as_shape
def glutWireCylinder(radius: Number, height: Number, slices: Integer, stacks: Integer) -> Action:
    """As glutSolidCylinder, in lines."""
    return drawing((radius, radius, height), cylinder, _WIRE, slices, stacks)


@as_shape
def glutSolidTorus(innerRadius: Number, outerRadius: Number, sides: Integer, rings: Integer) -> Action:
    """Draw a tube of radius `innerRadius`, bent into a circle of `outerRadius` about the z axis."""
    return drawing(1, torus, _SOLID, innerRadius, outerRadius, sides, rings)


@as_shape
def glutWireTorus(innerRadius: Number, outerRadius: Number, sides: Integer, rings: Integer) -> Action:
    """As glutSolidTorus, in lines."""
    return drawing(1, torus, _WIRE, innerRadius, outerRadius, sides, rings)


@as_shape
def glutSolidTetrahedron() -> Action:
    """Draw a tetrahedron of radius 1."""
    return drawing(1, polyhedron, _SOLID, "tetrahedron")


@as_shape
def glutWireTetrahedron() -> Action:
    """As glutSolidTetrahedron, in lines."""
    return drawing(1, polyhedron, _WIRE, "tetrahedron")


@as_shape
def glutSolidOctahedron() -> Action:
    """Draw an octahedron of radius 1."""
    return drawing(1, polyhedron, _SOLID, "octahedron")


@as_shape
def glutWireOctahedron() -> Action:
    """As glutSolidOctahedron, in lines."""
    return drawing(1, polyhedron, _WIRE, "octahedron")


@as_shape
def glutSolidDodecahedron() -> Action:
    """Draw a dodecahedron whose radius is the square root of 3."""
    return drawing(1, polyhedron, _SOLID, "dodecahedron")


@as_shape
def glutWireDodecahedron() -> Action:
    """As glutSolidDodecahedron, in lines."""
    return drawing(1, polyhedron, _WIRE, "dodecahedron")


@as_shape
def glutSolidIcosahedron() -> Action:
    """Draw an icosahedron of radius 1."""
    return drawing(1, polyhedron, _SOLID, "icosahedron")


@as_shape
def glutWireIcosahedron() -> Action:
    """As glutSolidIcosahedron, in lines."""
    return drawing(1, polyhedron, _WIRE, "icosahedron")


@as_shape
def glutSolidRhombicDodecahedron() -> Action:
    """Draw a rhombic dodecahedron of radius 1."""
    return drawing(1, polyhedron, _SOLID, "rhombicdodecahedron")


@as_shape
def glutWireRhombicDodecahedron() -> Action:
    """As glutSolidRhombicDodecahedron, in lines."""
    return drawing(1, polyhedron, _WIRE, "rhombicdodecahedron")


@as_command
def glutSolidSierpinskiSponge(num_levels: Integer, offset: Data, scale: Number) -> Action:
    """Draw a tetrahedron of radius `scale` at `offset`, split into four `num_levels` times."""
    return drawing(1, sponge, _SOLID, num_levels, *read_numbers(offset, 3, np.float64), scale)


@as_command
def glutWireSierpinskiSponge(num_levels: Integer, offset: Data, scale: Number) -> Action:
    """As glutSolidSierpinskiSponge, in lines."""
    return drawing(1, sponge, _WIRE, num_levels, *read_numbers(offset, 3, np.float64), scale)


@as_shape
def glutSolidTeapot(size: Number) -> Action:
    """Draw the teapot, with y up and the spout toward +x."""
    return drawing(size, tea_piece, _SOLID, "teapot")


@as_shape
def glutWireTeapot(size: Number) -> Action:
    """As glutSolidTeapot, in lines."""
    return drawing(size, tea_piece, _WIRE, "teapot")


@as_shape
def glutSolidTeacup(size: Number) -> Action:
    """Draw the teacup."""
    return drawing(size, tea_piece, _SOLID, "teacup")


@as_shape
def glutWireTeacup(size: Number) -> Action:
    """As glutSolidTeacup, in lines."""
    return drawing(size, tea_piece, _WIRE, "teacup")


@as_shape
def glutSolidTeaspoon(size: Number) -> Action:
    """Draw the teaspoon."""
    return drawing(size, tea_piece, _SOLID, "teaspoon")


@as_shape
def glutWireTeaspoon(size: Number) -> Action:
    """As glutSolidTeaspoon, in lines."""
    return drawing(size, tea_piece, _WIRE, "teaspoon")
