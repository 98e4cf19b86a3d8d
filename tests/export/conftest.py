import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pygltflib
import pytest
from inspecting import inspect
from PIL import Image

from immediate.export.exporter import Exporter

NODE_MODULES = Path(sys.prefix, "node_modules")
VALIDATE = """
const validator = require("gltf-validator"), fs = require("fs");
require("readline").createInterface({input: process.stdin}).on("line", async path => {
    const report = await validator.validateBytes(new Uint8Array(fs.readFileSync(path))).catch(String);
    console.log(JSON.stringify(report.issues ? report.issues.messages.filter(each => each.severity < 2) : [report]));
});
"""


class Model:
    """A file as a viewer sees it."""

    def __init__(self, path):
        self.root = pygltflib.GLTF2.load(path)

    def _bytes(self, number):
        view = self.root.bufferViews[number]
        return self.root.binary_blob()[view.byteOffset : view.byteOffset + view.byteLength]

    def array(self, number):
        accessor = self.root.accessors[number]
        dtype = {5123: "u2", 5125: "u4", 5126: "f4"}[accessor.componentType]
        return np.frombuffer(self._bytes(accessor.bufferView), dtype).reshape(accessor.count, -1)

    def nodes(self, scene=0):
        return [self.root.nodes[number] for number in self.root.scenes[scene].nodes]

    def primitives(self, scene=0):
        return [each for node in self.nodes(scene)[:-1] for each in self.root.meshes[node.mesh].primitives]

    def corners(self, primitive, name):
        """Return an attribute for each index in turn."""
        return self.array(getattr(primitive.attributes, name))[self.array(primitive.indices)[:, 0]]

    def material(self, place=0):
        return self.root.materials[self.primitives()[place].material]

    def image(self, material):
        texture = self.root.textures[material.pbrMetallicRoughness.baseColorTexture.index]
        return np.asarray(Image.open(io.BytesIO(self._bytes(self.root.images[texture.source].bufferView))))

    def camera(self, scene=0):
        """Return the camera, and its matrix by rows."""
        node = self.nodes(scene)[-1]
        return self.root.cameras[node.camera], np.reshape(node.matrix or np.eye(4), (4, 4)).T


@pytest.fixture(scope="session")
def validator():
    """Return the errors and warnings that Khronos's validator has for a file."""
    if not (shutil.which("node") and (NODE_MODULES / "gltf-validator").exists()):
        pytest.skip("gltf-validator is not installed; `python tools/dev.py test` does that")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(["node", "-e", VALIDATE], env=os.environ | {"NODE_PATH": str(NODE_MODULES)}, **pipes) as node:

        def validate(path):
            print(path, file=node.stdin, flush=True)
            return json.loads(node.stdout.readline())

        yield validate


@pytest.fixture
def load(validator):
    def load(path):
        assert validator(path) == []
        return Model(path)

    return load


@pytest.fixture
def export(tmp_path, load):
    def run(source):
        path = tmp_path / "out.glb"
        assert not inspect(Exporter(1, str(path)), "canvas = immediate.headless(96, 64)\n" + source).failed
        return load(path)

    return run
