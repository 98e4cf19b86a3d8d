"""Write scenes as binary glTF 2.0, through pygltflib."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
import pygltflib as gltf

from immediate.binding.arguments import Array
from immediate.export.cameras import Lens
from immediate.export.scenes import Mesh, Scene
from immediate.export.surfaces import Material
from immediate.export.textures import Map
from immediate.version import __version__

_UNLIT = "KHR_materials_unlit"
_MODES = {1: gltf.POINTS, 2: gltf.LINES, 3: gltf.TRIANGLES}
_COMPONENTS = {"float32": gltf.FLOAT, "uint16": gltf.UNSIGNED_SHORT, "uint32": gltf.UNSIGNED_INT}


def _camera(lens: Lens) -> Any:
    depths = {"znear": lens.near, "zfar": lens.far}
    if lens.perspective:
        shape = gltf.Perspective(aspectRatio=lens.across / lens.up, yfov=2 * math.atan(lens.up), **depths)
        return gltf.Camera(type="perspective", perspective=shape)
    box = gltf.Orthographic(xmag=lens.across, ymag=lens.up, **depths)
    return gltf.Camera(type="orthographic", orthographic=box)


def _append(items: list[Any], item: object) -> int:
    items.append(item)
    return len(items) - 1


class _Document:
    def __init__(self) -> None:
        self.root: Any = gltf.GLTF2(asset=gltf.Asset(generator=f"immediate {__version__}"), scene=0)
        self.blob = bytearray()
        self._numbers: dict[Hashable, int] = {}

    def _shared(self, kind: str, key: Hashable, make: Callable[[], object]) -> int:
        if (kind, key) not in self._numbers:
            self._numbers[kind, key] = _append(getattr(self.root, kind), make())
        return self._numbers[kind, key]

    def _view(self, data: bytes, target: int | None = None) -> int:
        view = gltf.BufferView(buffer=0, byteOffset=len(self.blob), byteLength=len(data), target=target)
        self.blob += data + bytes(-len(data) % 4)
        return _append(self.root.bufferViews, view)

    def _accessor(self, rows: Array, bounded: bool = False) -> int:
        scalar = rows.ndim == 1
        data = rows.astype(rows.dtype.newbyteorder("<")).tobytes()
        accessor = gltf.Accessor(
            bufferView=self._view(data, gltf.ELEMENT_ARRAY_BUFFER if scalar else gltf.ARRAY_BUFFER),
            componentType=_COMPONENTS[rows.dtype.name],
            count=len(rows),
            type="SCALAR" if scalar else f"VEC{rows.shape[1]}",
        )
        if bounded:
            accessor.min, accessor.max = rows.min(axis=0).tolist(), rows.max(axis=0).tolist()
        return _append(self.root.accessors, accessor)

    def _texture(self, map: Map) -> Any:
        png = map.picture.png
        source = self._shared("images", png, lambda: gltf.Image(bufferView=self._view(png), mimeType="image/png"))
        settings = dict(zip(("magFilter", "minFilter", "wrapS", "wrapT"), map.sampler, strict=True))
        sampler = self._shared("samplers", map.sampler, lambda: gltf.Sampler(**settings))
        return gltf.TextureInfo(
            index=self._shared("textures", map, lambda: gltf.Texture(sampler=sampler, source=source))
        )

    def _material(self, material: Material, color: tuple[float, ...], translucent: bool) -> Any:
        mode = "BLEND" if material.blends else "OPAQUE" if material.cutoff is None else "MASK"
        mode = mode if translucent else "OPAQUE"
        if not material.lit:
            self.root.extensionsUsed = [_UNLIT]
        texture = self._texture(material.map) if material.map else None
        return gltf.Material(
            pbrMetallicRoughness=gltf.PbrMetallicRoughness(
                baseColorFactor=list(color),
                metallicFactor=0,
                roughnessFactor=material.roughness,
                baseColorTexture=texture,
            ),
            emissiveFactor=list(material.emission),
            emissiveTexture=texture if any(material.emission) else None,
            alphaMode=mode,
            alphaCutoff=material.cutoff if mode == "MASK" else None,
            doubleSided=material.two_sided,
            extensions={} if material.lit else {_UNLIT: {}},
        )

    def _primitive(self, mesh: Mesh) -> Any:
        attributes, material = dict(mesh.attributes), mesh.material
        colors, color = attributes["COLOR_0"], (1.0, 1.0, 1.0, 1.0)
        if (colors == colors[0]).all():  # An editor then shows it as the material's.
            color = tuple(attributes.pop("COLOR_0")[0].tolist())
        translucent = bool(colors[:, 3].min() < 1 or (material.map and material.map.picture.translucent))
        key = (material, color, translucent)
        return gltf.Primitive(
            attributes=gltf.Attributes(
                **{name: self._accessor(rows, name == "POSITION") for name, rows in attributes.items()}
            ),
            # The largest index of a type restarts a strip, so it is forbidden.
            indices=self._accessor(mesh.indices.ravel().astype(np.uint16 if len(colors) < 1 << 16 else np.uint32)),
            mode=_MODES[mesh.indices.shape[1]],
            material=self._shared("materials", key, lambda: self._material(*key)),
        )

    def add(self, scene: Scene) -> None:
        root, named = self.root, dict[str, Any]()
        for mesh in scene.meshes:
            named.setdefault(mesh.name, gltf.Mesh(name=mesh.name)).primitives.append(self._primitive(mesh))
        nodes = [gltf.Node(name=name, mesh=_append(root.meshes, mesh)) for name, mesh in named.items()]
        pose = np.vstack([scene.pose[:3], [0, 0, 0, 1]])
        matrix = None if np.allclose(pose, np.eye(4), rtol=0, atol=1e-7) else pose.T.ravel().tolist()
        nodes.append(gltf.Node(name="camera", camera=_append(root.cameras, _camera(scene.lens)), matrix=matrix))
        numbers = [_append(root.nodes, node) for node in nodes]
        root.scenes.append(gltf.Scene(name=f"view {len(root.scenes) + 1}", nodes=numbers))


def encode(scenes: Sequence[Scene]) -> bytes:
    document = _Document()
    for scene in scenes:
        document.add(scene)
    document.root.buffers.append(gltf.Buffer(byteLength=len(document.blob)))
    document.root.set_binary_blob(bytes(document.blob))
    return b"".join(document.root.save_to_bytes())
