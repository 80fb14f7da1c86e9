"""What each node that reads a mesh asks of Maya in playback, alone and beside many others."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ferrig
from maya import cmds
from scenes import box, key, points
from standin import native
from standin.api.dispatch import calls
from standin.evaluation import Context
from standin.names import find_plug

pytestmark = pytest.mark.usefixtures("warnings")


def sheet(divisions, height=0.0):
    made = cmds.polyPlane(width=4, height=4, subdivisionsX=divisions, subdivisionsY=divisions)[0]
    cmds.setAttr(f"{made}.translateY", height)
    return made


def moving(node):
    key(f"{node}.translateX", {0: 0, 100: 1})
    return node


def ball(radius):
    return cmds.polySphere(radius=radius, subdivisionsX=8, subdivisionsY=6)[0]


def blend_shape(skin, divisions):
    node = ferrig.blend_shape(skin, sheet(divisions, 0.5), space="world")
    cmds.setAttr(f"{node}.target[0].targetWeight", 0.5)
    ferrig.set_map(node, [0.5] * (divisions + 1) ** 2, "targetMap[0].targetPaint")
    return node


def cage(skin, _):
    shell = box(size=(5, 3, 5), at=(0, 0, 0))
    ferrig.layer(shell, cmds.createNode("joint"))
    node = ferrig.cage(shell, skin)
    moving(ferrig.cage_controls(node)[0])
    return node


def layer(skin, _):
    joint = cmds.createNode("joint")
    node = ferrig.layer(skin, joint)
    moving(joint)
    return node


def visibility(skin, _):
    node = ferrig.visibility(f"{skin}.f[0:3]")
    moving(ferrig.add_visibility_volume(node))
    return node


def color_reader(skin, _):
    return ferrig.color_reader(skin, moving(cmds.createNode("transform")))


DEFORMERS = {
    "ferrigBlendShape": blend_shape,
    "ferrigCage": cage,
    "ferrigCollision": lambda skin, _: ferrig.collision(
        skin, moving(box()), smooth_iterations=2, bulge=1, bulge_radius=0.5
    ),
    "ferrigLayer": layer,
    "ferrigRefit": lambda skin, _: ferrig.refit(skin, ball(1), ball(1.2)),
    "ferrigStretchCompress": lambda skin, _: ferrig.stretch_compress(skin, inflate=0.1, color_set="strain"),
    "ferrigTexture": lambda skin, _: ferrig.texture(skin, strength=0.1, space="uv"),
    "ferrigVisibility": visibility,
}
OTHER_RIGS = {
    "subset": lambda skin, divisions: ferrig.collision(f"{skin}.vtx[1:{divisions**2}]", moving(box())),
    "sticky": lambda skin, _: ferrig.collision(skin, moving(box()), sticky=True),
    "checker": lambda skin, _: ferrig.texture(skin, cmds.createNode("checker"), strength=0.1),
    "ferrigColorReader": color_reader,
    "ferrigGhost": lambda skin, _: ferrig.ghost(skin),
}


def rigged(build, divisions):
    """A sheet that is deformed anew on each frame before it reaches the node, and that node."""
    skin = sheet(divisions)
    if build is color_reader:
        cmds.polyColorPerVertex(f"{skin}.vtx[*]", colorRGB=(1, 0, 0), alpha=1.0)
    ferrig.texture(skin, strength=0.02)
    return skin, build(skin, divisions)


def test_every_deformer_has_a_rig_here():
    types = cmds.pluginInfo("ferrig", query=True, dependNode=True)
    nodes = [cmds.createNode(name) for name in types if not name.startswith("ferrigTest")]
    assert {cmds.nodeType(node) for node in cmds.ls(nodes, type="geometryFilter")} == set(DEFORMERS)


@pytest.mark.parametrize("name", [*DEFORMERS, *OTHER_RIGS])
def test_a_steady_frame_makes_as_many_api_calls_at_any_size(name):
    counts = []
    for divisions in (4, 40):
        cmds.file(newFile=True, force=True)
        skin, node = rigged((DEFORMERS | OTHER_RIGS)[name], divisions)
        if name in DEFORMERS and name != "ferrigVisibility":
            ferrig.set_map(node, [0.9] * (divisions + 1) ** 2)
        for frame in (1, 2, 3, 4):
            calls.clear()
            accesses = native.call("element_accesses")
            cmds.currentTime(frame)
            cmds.polyEvaluate(skin, vertex=True)
            cmds.refresh()
            if name == "ferrigColorReader":
                cmds.getAttr(f"{node}.outColor")
        counts.append((dict(calls), native.call("element_accesses") - accesses))
    assert counts[0] == counts[1]
    assert counts[0][0]["MFnMesh.getRawPoints"] > 0 and counts[0][0]["MItGeometry.setAllPositions"] > 0


@pytest.mark.parametrize("new_scene", ["parallel"], indirect=True)
def test_eight_threads_evaluate_32_mixed_nodes_as_one_thread_does():
    # Large enough that the nodes hand work to the pool.
    skins = [rigged(build, 130)[0] for build in DEFORMERS.values() for _ in range(2)]
    plugs = [find_plug(f"{skin}.outMesh") for skin in skins]
    cmds.currentTime(0)
    with ThreadPoolExecutor(8) as threads:
        meshes = list(threads.map(lambda plug: Context(0).get(plug), plugs * 3, timeout=240))
    for mesh, skin in zip(meshes, skins * 3, strict=True):
        assert np.array_equal(mesh.points, points(skin))
