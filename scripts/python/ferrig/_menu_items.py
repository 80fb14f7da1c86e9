"""What the Ferrig menu does with the selection."""

from collections.abc import Callable
from typing import NamedTuple

import ferrig
from maya import cmds

from . import _graph
from ._core import FerrigError, undo_step
from .deformers.collision import self_collision, sized_collision


class Item(NamedTuple):
    label: str
    # What to select; Maya shows it in the help line.
    hint: str
    run: Callable[[], object]


def _selected(label: str, hint: str, counts: range, run: Callable[[list[str]], object]) -> Item:
    """An item for a function that needs its transforms as arguments."""

    def run_on_selection() -> object:
        transforms = cmds.ls(selection=True, long=True, type="transform") or []
        if len(transforms) not in counts:
            raise FerrigError(hint)
        return run(transforms)

    return Item(label, hint, run_on_selection)


def _from(least: int) -> range:
    return range(least, 1 << 31)


def _spline(transforms: list[str]) -> str:
    joints = cmds.ls(transforms, long=True, type="joint")
    return ferrig.spline(joints, [name for name in transforms if name not in joints])


def selected_blend_shapes() -> list[str]:
    """Those that are selected, or in the history of what is."""
    selection = cmds.ls(selection=True, long=True, objectsOnly=True)
    history = (cmds.listHistory(selection, pruneDagObjects=True) if selection else None) or []
    return [node for node in history if cmds.nodeType(node) == "ferrigBlendShape"]


def targets_of(node: str) -> dict[int, str]:
    """A label for each target."""
    plugs = {index: f"{node}.target[{index}].targetWeight" for index in _graph.indices(f"{node}.target")}
    return {index: cmds.aliasAttr(plug, query=True) or f"target {index}" for index, plug in plugs.items()}


def _on_blend_shapes(label: str, run: Callable[[str], object]) -> Item:
    hint = "Select a mesh that has a ferrigBlendShape."

    @undo_step
    def edit_blend_shapes() -> None:
        nodes = selected_blend_shapes()
        if not nodes:
            raise FerrigError(hint)
        for node in nodes:
            run(node)

    return Item(label, hint, edit_blend_shapes)


def _window(label: str, function: str) -> Item:
    def show() -> object:
        # Qt is loaded only when a window is asked for.
        from . import ui

        return getattr(ui, function)()

    return Item(label, f"Opens the {label.lower()} window.", show)


def sections() -> dict[str, list[Item]]:
    """By the label of their submenu."""
    three_joints = "Select the start, middle and end joints."
    return {
        "Deformers": [
            Item("Blend Shape", "Select the targets, then the mesh.", ferrig.blend_shape),
            Item("Collision", "Select the colliders, then the mesh.", sized_collision),
            Item("Self Contact", "Select the mesh that folds.", self_collision),
            Item("Stretch and Compress", "Select up to two sculpts, then the mesh.", ferrig.stretch_compress),
            Item("Layer", "Select one joint, then the mesh.", ferrig.layer),
            _selected(
                "Layer from Skin",
                "Select a skinned mesh, then any copy to put the layer on.",
                range(1, 3),
                lambda s: ferrig.layer_from_skin(*s),
            ),
            Item("Cage", "Select the skinned cage, then the meshes.", ferrig.cage),
            Item("Refit", "Select the old body, the new body, then the clothes.", ferrig.refit),
            Item("Texture", "Select the meshes to displace.", ferrig.texture),
            Item("Visibility", "Select faces or meshes.", ferrig.visibility),
        ],
        "Constraints": [
            _selected(
                "Aim",
                "Select the targets, then what should aim.",
                _from(2),
                lambda s: ferrig.aim(s[-1], s[:-1]),
            ),
            _selected(
                "Soft IK",
                "Select the start and end joints, the goal, and any IK handle.",
                range(3, 5),
                lambda s: ferrig.soft_ik(*s),
            ),
            _selected("Two-Bone IK", three_joints, range(3, 4), lambda s: ferrig.two_bone_ik(*s)),
            _selected("Pole Vector", three_joints, range(3, 4), lambda s: ferrig.pole_vector(*s)),
            _selected(
                "Spaces",
                "Select the spaces, then the control.",
                _from(2),
                lambda s: ferrig.space(s[-1], s[:-1]),
            ),
            _selected("Spline", "Select the joints, then the controls, each in order.", _from(4), _spline),
            Item("Volumetric FK Chain", "Select the joints, from root to tip.", ferrig.fk_chain),
            Item("Shoulder", "Select the chest, clavicle, scapula and upper arm.", ferrig.shoulder),
            Item("Store Bind Pose", "Select the characters' top nodes.", ferrig.store_bind_pose),
            Item(
                "Retarget", "Select the animated character's top node, then the new one's.", ferrig.retarget
            ),
        ],
        "Pose Readers": [
            Item("Cone Reader", "Select the driver, in the pose to read.", ferrig.cone_reader),
            Item("Pose RBF", "Select the drivers, at rest.", ferrig.pose_rbf),
            Item("Colour Reader", "Select the driver, then the painted mesh.", ferrig.color_reader),
        ],
        "Shapes": [
            Item("Add Corrective", "Select the sculpt, any reader, then the posed mesh.", ferrig.corrective),
            Item("Split Target", "Select the target, then its neutral.", ferrig.split_target),
            Item(
                "Transfer Shapes",
                "Select the neutral, then its shapes and the other meshes.",
                ferrig.transfer_shapes,
            ),
            _on_blend_shapes("Bake Targets", ferrig.bake_targets),
            _on_blend_shapes("Finish Painting", ferrig.finish_painting),
        ],
        "Animation": [
            Item("Ghost", "Select the meshes.", ferrig.ghost),
            Item("Mirror Pose", "Select the controls.", ferrig.mirror.mirror),
            Item("Flip Pose", "Select the controls.", ferrig.mirror.flip),
            _selected(
                "Switch IK and FK",
                "Select one control of a limb.",
                range(1, 2),
                lambda s: ferrig.switch_ik_fk(s[0]),
            ),
        ],
        "Tools": [
            _window("Pose Library", "show_pose_library"),
            _window("Skin Weights", "show_skin_weights"),
            _window("Picker", "show_picker"),
        ],
    }
