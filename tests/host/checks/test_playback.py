"""What the plugin costs and holds over many frames, nodes and loads."""

import ctypes
import gc
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ferrig
from maya import cmds
from scenes import box, grid, key, points
from standin.evaluation import Context
from standin.names import find_plug
from support import assert_close

pytestmark = pytest.mark.usefixtures("warnings")


def playing_rig(divisions):
    """A painted, animated blendshape under a collision that has only some of the vertices."""
    skin, collider = grid(f"skin{divisions}", divisions=divisions), box()
    count = (divisions + 1) ** 2
    blend = ferrig.blend_shape(skin, grid("up", divisions=divisions, height=0.1))
    ferrig.set_map(blend, [0.5] * count, "targetMap[0].targetPaint")
    ferrig.set_map(ferrig.collision(f"{skin}.vtx[1:{count - 1}]", collider), [0.9] * count)
    key(f"{blend}.target[0].targetWeight", {0: 0.5, 10_000: 1})
    key(f"{collider}.translateX", {0: 0, 10_000: 0.1})
    return skin


def play(meshes, frames):
    for frame in frames:
        cmds.currentTime(frame)
        for mesh in meshes:
            cmds.polyEvaluate(mesh, vertex=True)


def test_eight_threads_evaluate_32_nodes_on_the_one_pool():
    skins, collider = [grid(f"skin{index}", size=2.0, divisions=60) for index in range(32)], box()
    for index, skin in enumerate(skins):
        ferrig.collision(skin, collider, offset=0.001 * index)
    plugs = [find_plug(f"{skin}.outMesh") for skin in skins]
    with ThreadPoolExecutor(8) as threads:
        meshes = list(threads.map(lambda plug: Context(0).get(plug), plugs * 3, timeout=240))
    for index, mesh in enumerate(meshes):
        assert np.array_equal(mesh.points, points(skins[index % 32]))
        assert_close(mesh.points[:, 1], -0.25 - 0.001 * (index % 32))


class HeapFacts(ctypes.Structure):
    """glibc's `mallinfo2`."""

    _fields_ = [("counts", ctypes.c_size_t * 10)]


def heap_bytes():
    """Those in use on the C heap, which Rust and C++ share."""
    gc.collect()
    library = ctypes.CDLL(None)
    if hasattr(library, "__sanitizer_get_current_allocated_bytes"):
        return getattr(library, "__sanitizer_get_current_allocated_bytes")()
    if not hasattr(library, "mallinfo2"):
        pytest.skip("it needs glibc 2.33 or later")
    library.mallinfo2.restype = HeapFacts
    counts = library.mallinfo2().counts
    return counts[4] + counts[7]


def growth(work):
    """Of the C heap in bytes, and of Python's in objects, once the work has been done twice to settle."""
    work(), work()
    before = heap_bytes(), sys.getallocatedblocks()
    work()
    return heap_bytes() - before[0], sys.getallocatedblocks() - before[1]


@pytest.mark.parametrize("new_scene", ["parallel"], indirect=True)
def test_ten_thousand_evaluations_leak_nothing():
    skin = playing_rig(3)
    cmds.undoInfo(state=False)
    frames = iter([range(50), range(50), range(5000)])
    # Two deformers run on each frame. The least that a leak could take is 16 bytes each time.
    heap, objects = growth(lambda: play([skin], next(frames)))
    assert heap < 16 * 5000 and objects < 5000


@pytest.mark.parametrize("new_scene", ["parallel"], indirect=True)
def test_a_hundred_loads_leak_nothing():
    def reload(times):
        for _ in range(times):
            skin = grid(divisions=1)
            cmds.deformer(skin, type="ferrigTestProbe")
            points(skin)
            cmds.file(newFile=True, force=True)
            cmds.unloadPlugin("ferrig")
            cmds.loadPlugin("ferrig")

    times = iter([5, 5, 100])
    heap, objects = growth(lambda: reload(next(times)))
    assert heap < 100 * 1024 and objects < 1000
