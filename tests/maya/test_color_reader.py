import pytest

import ferrig
from maya import cmds
from scenes import grid, key, save_and_reopen, shape
from support import assert_close


def patch():
    """From -2 to 2, and from black to red along X."""
    made = grid("patch", divisions=1)
    cmds.polyColorPerVertex(f"{made}.vtx[*]", colorRGB=(0, 0, 0), alpha=1.0)
    cmds.polyColorPerVertex(f"{made}.vtx[1]", f"{made}.vtx[3]", colorRGB=(1, 0, 0), alpha=0.5)
    return made


def test_it_follows_an_animated_driver_and_holds_past_the_edge(tmp_path):
    driver = cmds.createNode("transform")
    node = ferrig.color_reader(patch(), driver)
    key(f"{driver}.translateX", {0: 0, 9: 9})
    save_and_reopen(tmp_path)
    for frame, red in [(1, 0.75), (9, 1), (0, 0.5)]:
        cmds.currentTime(frame)
        assert_close(cmds.getAttr(f"{node}.outColor")[0], [red, 0, 0])
        assert_close(cmds.getAttr(f"{node}.outAlpha"), 1 - red / 2)
        assert_close(cmds.getAttr(f"{node}.outClosestPoint")[0], [min(frame, 2), 0, 0])


def test_repainting_reshaping_and_moving_the_mesh_are_seen():
    mesh = patch()
    node = ferrig.color_reader(mesh, cmds.createNode("transform"))
    assert_close(cmds.getAttr(f"{node}.outColorR"), 0.5)
    cmds.polyColorPerVertex(f"{mesh}.vtx[1]", f"{mesh}.vtx[3]", colorRGB=(0.5, 0, 0))
    assert_close(cmds.getAttr(f"{node}.outColorR"), 0.25)
    cmds.setAttr(f"{mesh}.translateX", -1)
    assert_close(cmds.getAttr(f"{node}.outColorR"), 0.375)
    for vertex, z in [(1, 2), (3, -2)]:
        cmds.xform(f"{mesh}.vtx[{vertex}]", translation=(4, 0, z), objectSpace=True)
    assert_close(cmds.getAttr(f"{node}.outColorR"), 0.25)


def test_wired_by_hand_a_world_mesh_brings_its_matrix():
    mesh, node = patch(), cmds.createNode("ferrigColorReader")
    cmds.setAttr(f"{mesh}.translateX", 1)
    cmds.connectAttr(f"{shape(mesh)}.worldMesh[0]", f"{node}.inMesh")
    assert_close(cmds.getAttr(f"{node}.outColorR"), 0.25)


def test_a_bare_mesh_warns_until_it_is_painted(warnings):
    driver, mesh = cmds.createNode("transform"), grid()
    cmds.select(driver, mesh)
    node = ferrig.color_reader()
    assert cmds.getAttr(f"{node}.outColorG") == 0
    (warning,) = warnings()
    assert "has no vertex colours" in warning
    cmds.polyColorPerVertex(f"{mesh}.vtx[0]", colorRGB=(0, 1, 0))
    assert_close(cmds.getAttr(f"{node}.outColorG"), 1)


def test_the_wrong_selection_is_explained():
    cmds.select(grid(), cmds.createNode("transform"))
    with pytest.raises(ferrig.FerrigError, match="Select the driver"):
        ferrig.color_reader()


def test_a_direction_is_read_from_the_mesh_s_pivot():
    mesh, driver = patch(), cmds.createNode("transform")
    cmds.setAttr(f"{mesh}.rotatePivot", 0, -1, 0)
    node = ferrig.color_reader(mesh, driver, projection="direction")
    for place, red in [((0.5, -0.5, 0), 0.75), ((10, 9, 0), 0.75), ((50, 1, 0), 1)]:
        cmds.setAttr(f"{driver}.translate", *place)
        assert_close(cmds.getAttr(f"{node}.outColorR"), red)
