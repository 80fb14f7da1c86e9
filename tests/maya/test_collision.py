import numpy as np
import pytest

import ferrig
from maya import cmds
from scenes import box, grid, import_mesh, key, points, save_and_reopen, shape
from support import assert_close, data, obj_lines, obj_points, run_scene, write_obj


def dent(skin, depth):
    """The heights of a grid with a box sunk into it."""
    return np.where(np.abs(points(skin)[:, [0, 2]]).max(axis=1) < 1.1, -depth, 0)


def test_wired_by_hand_it_follows_an_animated_collider():
    skin, collider = grid(), box()
    (node,) = cmds.deformer(skin, type="ferrigCollision")
    assert_close(points(skin)[:, 1], 0, 0)
    cmds.connectAttr(f"{shape(collider)}.worldMesh[0]", f"{node}.collider[3].colliderMesh")
    key(f"{collider}.translateY", {1: 1.0, 5: 0.92})
    for frame in (5, 2, 3, 1):
        cmds.currentTime(frame)
        assert_close(points(skin)[:, 1], dent(skin, 0.02 * (frame - 1)))


def test_inward_never_pops_to_the_far_side_but_closest_does():
    skin, collider = grid(divisions=2), box(size=(3, 2, 3), at=(0, -0.5, 0))
    node = ferrig.collision(skin, collider)
    assert_close(points(skin)[4], [0, -1.5, 0])
    cmds.setAttr(f"{node}.side", 0)
    assert_close(points(skin)[4], [0, 0.5, 0])


def test_the_skin_s_transform_and_the_scene_s_unit_count():
    skin, collider = grid(divisions=2), box()
    cmds.setAttr(f"{skin}.scale", 2, 2, 2)
    cmds.setAttr(f"{skin}.translateY", 0.25)
    cmds.currentUnit(linear="m")
    ferrig.collision(skin, collider, offset=0.001)
    assert_close(points(skin, world=True)[4], [0, -0.0035, 0], 1e-7)


def test_a_subset_with_painted_weights():
    skin = grid(divisions=4, size=1.0)
    node = ferrig.collision([f"{skin}.vtx[11:13]"], box())
    cmds.setAttr(f"{node}.weightList[0].weights[12]", 0.5)
    assert_close(points(skin)[:, 1], [*[0] * 11, -0.25, -0.125, -0.25, *[0] * 11])


def test_two_meshes_on_one_node():
    low, high = grid("low", size=1.0), grid("high", size=1.0, divisions=3, height=0.1)
    ferrig.collision([low, high], box())
    assert_close(np.concatenate([points(low), points(high)])[:, 1], -0.25)


def test_a_swapped_or_deleted_collider_takes_its_dent_away():
    skin, collider = grid(size=1.0), box()
    node = ferrig.collision(skin, collider)
    assert_close(points(skin)[:, 1], -0.25)
    ball = cmds.polySphere(radius=1, constructionHistory=False)[0]
    cmds.setAttr(f"{ball}.translateY", 0.5)
    cmds.connectAttr(f"{shape(ball)}.worldMesh[0]", f"{node}.collider[0].colliderMesh", force=True)
    assert_close(points(skin)[40, 1], -0.5, 0.02)
    cmds.delete(ball)
    assert_close(points(skin)[:, 1], 0, 0)


def test_a_plane_is_a_floor():
    skin = grid(size=1.0, height=-0.5)
    ferrig.collision(skin, grid("floor"))
    assert_close(points(skin, world=True)[:, 1], 0)


def test_with_reach_a_collider_under_the_skin_still_presses_it():
    skin, collider = grid(divisions=2), box(size=(1, 0.5, 1), at=(0, -1, 0))
    node = ferrig.collision(skin, collider, reach=2)
    assert_close(points(skin)[4], [0, -1.25, 0])
    cmds.setAttr(f"{node}.reach", 0)
    assert_close(points(skin)[:, 1], 0, 0)


def test_self_contact_presses_two_parts_of_a_mesh_together(tmp_path):
    run_scene(tmp_path, [{"name": "ball", "type": "ferrigCollision", "geometry": {"primitive": "sphere"}}])
    ball = obj_points(tmp_path / "out/ball.0001.obj")
    faces = np.array(
        [
            [int(word.split("/")[0]) - 1 for word in face]
            for face in obj_lines(tmp_path / "out/ball.0001.obj", "f")
            if len(face) == 4
        ]
    )
    apart, together = (
        import_mesh(
            write_obj(
                tmp_path / f"{name}.obj",
                [*(ball - [x, 0, 0]), *(ball - [-x, 0, 0])],
                [*faces, *(faces + len(ball))],
            ),
            name,
        )
        for name, x in [("apart", 5), ("together", 0.8)]
    )
    ferrig.blend_shape(apart, together)
    cmds.setAttr(f"{cmds.ls(type='ferrigBlendShape')[0]}.target[0].targetWeight", 1)
    assert points(apart)[: len(ball), 0].max() > 0.19
    cmds.select(apart)
    ferrig.collision(self_contact=True)
    assert_close(points(apart)[: len(ball), 0].max(), 0, 0.01)


def test_a_flat_solid_warns_once(warnings):
    skin, flat = grid(), grid("flat", size=3.0)
    node = ferrig.collision(skin, [])
    ferrig.add_collider(node, flat, kind="solid")
    key(f"{flat}.translateX", {1: 0, 3: 1})
    for frame in (1, 2, 3):
        cmds.currentTime(frame)
        assert_close(points(skin)[:, 1], 0, 0)
    (warning,) = warnings()
    assert f"{node}.collider[0].colliderMesh is flat" in warning


def test_it_survives_saving(tmp_path):
    skin = grid(size=1.0)
    ferrig.collision(skin, box(), offset=0.5)
    save_and_reopen(tmp_path)
    assert_close(points(skin)[:, 1], -0.75)


def test_from_the_selection_in_one_undo_step():
    skin, collider = grid(size=1.0), box()
    cmds.select(collider, skin)
    before = cmds.ls()
    assert ferrig.collision(name="poke") == "poke"
    assert_close(points(skin)[:, 1], -0.25)
    cmds.undo()
    assert cmds.ls() == before
    cmds.redo()
    assert_close(points(skin)[:, 1], -0.25)


@pytest.mark.parametrize("selection", [[], ["skin"], ["empty", "skin"]])
def test_a_wrong_selection_is_told_what_to_select(selection):
    grid()
    cmds.createNode("transform", name="empty")
    cmds.select(clear=True)
    for name in selection:
        cmds.select(name, add=True)
    with pytest.raises(ferrig.FerrigError, match="Select the colliders, and last the mesh"):
        ferrig.collision()


def test_a_failed_call_leaves_the_scene_as_it_was():
    skin, collider = grid(), box()
    ferrig.collision(skin, collider)
    before = cmds.ls()
    for arguments, keywords, message in [
        ((skin, collider), {"side": "inwards"}, "one of closest, inward, outward"),
        ((skin, skin), {}, "cannot deform itself.*self_contact"),
        ((skin, "bax"), {}, 'no node called "bax"'),
    ]:
        with pytest.raises(ferrig.FerrigError, match=message):
            ferrig.collision(*arguments, **keywords)
        assert cmds.ls() == before


def test_a_ball_in_the_real_body_matches_the_command_line(tmp_path):
    body, place = data("human/base/body.obj"), [3, 20, 16]
    ball = {"primitive": "sphere", "radius": 8}
    run_scene(tmp_path, [{"name": "ball", "type": "ferrigCollision", "geometry": ball}])
    inputs = {"collider[0].colliderMesh": {**ball, "matrix": {"translate": place}}}
    run_scene(tmp_path, [{"name": "poke", "type": "ferrigCollision", "geometry": body, "inputs": inputs}])

    skin, collider = import_mesh(body, "body"), import_mesh(tmp_path / "out/ball.0001.obj", "ball")
    cmds.setAttr(f"{collider}.translate", *place)
    ferrig.collision(skin, collider)
    assert_close(points(skin), obj_points(tmp_path / "out/poke.0001.obj"))
    assert np.abs(points(skin) - obj_points(body)).max() > 2
