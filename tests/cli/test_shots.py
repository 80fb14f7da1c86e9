"""Production situations on real characters, each measured in motion. Lengths are centimetres."""

import numpy as np
import pytest
from scipy.spatial import cKDTree

from measures import cutting, depth, flipped, front, jump, length, overlap, volume
from stage import (
    Run,
    Stage,
    ball,
    ball_points,
    box,
    collision,
    keys,
    load,
    new_cuts,
    node,
    points,
    primitive,
    scratch,
)
from support import data, obj_lines, write_obj

SIDES = ["closest", "inward", "outward"]


@pytest.fixture(scope="module", params=[("base", "L", 1.0), ("female", "R", 0.8)], ids=lambda cast: cast[0])
def stage(request):
    return Stage(*request.param)


def test_floor_plane(stage):
    """Feet 1.5 deep in a plain plane."""
    level = stage.points[:, 1].min() + 1.5 * stage.size
    run = Run(
        [
            collision(
                stage.body,
                {"primitive": "plane", "size": 200, "divisions": 10, "matrix": {"translate": [0, level, 0]}},
            )
        ]
    )
    assert (run.mesh()[0][:, 1] < level - 0.01).sum() <= 0, "vertices under the floor"


@pytest.mark.parametrize("side", SIDES)
def test_floor_sink(stage, side):
    """Feet sink 3 into a thick box."""
    low, step = stage.points[:, 1].min(), 0.1 * stage.size
    motion = Run(
        [
            collision(
                stage.body,
                box([200, 20, 200], keys({1: [0, low - 10, 0], 31: [0, low - 10 + 30 * step, 0]})),
                side=side,
            )
        ],
        31,
    ).motion()
    assert jump(motion) / step <= 3, "jump, in steps"
    assert low + 30 * step - motion[-1][:, 1].min() <= 0.01, "left under the floor"


def test_foot_bulge(stage):
    """Feet 1 deep in a box swell without mangling the toes."""
    floor = box([200, 20, 200], [0, stage.points[:, 1].min() - 10 + stage.size, 0])
    plain, swollen = (Run([collision(stage.body, floor, bulge=amount)]).mesh()[0] for amount in (0, 1))
    whole = volume(stage.points, stage.triangles)
    assert new_cuts(stage.points, swollen, stage.triangles) <= 20, "new self-cutting triangles"
    assert abs(whole - volume(swollen, stage.triangles)) / (whole - volume(plain, stage.triangles)) <= 0.4, (
        "share of volume not returned"
    )


@pytest.mark.parametrize("side", ["outward", "inward"])
def test_shirt(stage, side):
    """Skinned clothes stay outside the body while an arm lowers."""
    pose = {"upperarm01": keys({1: [0, 0, 0], 31: [0, 0, -25 * stage.x]})}
    for cloth in ("outfit", "tights"):
        skins = [stage.skin(pose), stage.skin(pose, stage.folder / f"{cloth}.obj", "cloth")]
        run = Run([*skins, collision({"from": "cloth"}, {"from": "body"}, side=side, offset=0.3)], 31)
        before, after, body = run.motion("cloth"), run.motion(), run.motion("body")
        deepest = max(depth(before[frame], body[frame], stage.triangles).max() for frame in (0, 15, 30))
        assert length(after - before).max() / (deepest + 0.3) <= 3, (
            f"{cloth}: longest push, over the deepest contact plus offset"
        )
        assert jump(after - before) <= 0.5, f"{cloth}: jump of the push"
        assert depth(after[-1], body[-1], stage.triangles).max() <= 0.1, f"{cloth}: left inside"


def test_seam(stage):
    """A game mesh, split along its UV borders, stays shut."""
    corners = [tuple(c.split("/")[:2]) for face in obj_lines(stage.body, "f") for c in face]
    number = {corner: i for i, corner in enumerate(dict.fromkeys(corners))}
    split = stage.points[[int(vertex) - 1 for vertex, _ in number]]
    quads = np.reshape([number[corner] for corner in corners], (-1, 4))
    path = write_obj(scratch() / "split.obj", split, quads)
    pairs = cKDTree(split).query_pairs(1e-6, output_type="ndarray")
    on_seam = split[pairs[:, 0]]
    poke = ball(4, on_seam[length(on_seam - stage.joint("lowerleg01") - [0, 20, 0]).argmin()])
    swell = node("ferrigStretchCompress", {"from": "body"}, "swell", inflate=1, smoothIterations=2)
    run = Run(
        [
            stage.skin({"lowerleg01": [60, 0, 0]}, path),
            swell,
            collision({"from": "body"}, poke, bulge=1, bulgeRadius=6, smoothIterations=2),
        ]
    )
    for name, title in (("swell", "stretch"), ("n", "collision")):
        result = run.mesh(name)[0]
        assert length(result[pairs[:, 0]] - result[pairs[:, 1]]).max() <= 1e-3, f"{title}: the seam opens"


def test_furrow(stage):
    """A fast sticky ball leaves a furrow, not a row of dents."""
    ground = {"primitive": "plane", "size": 12, "divisions": 60}
    rest, radius = primitive(**ground)[0], 0.8 * stage.size
    path = keys({1: [-4.5, radius / 2, 0], 5: [4.5, radius / 2, 0]})
    last = Run([collision(ground, ball(radius, path), sticky=True)], 5).motion()[-1]
    line = (abs(rest[:, 2]) < 0.01) & (abs(rest[:, 0]) < 4.5)
    assert (last[line, 1] > -radius / 4).mean() <= 0, "share of the path under half depth"


def test_sink(stage):
    """A ball sinks into the belly until it is wholly below where the skin was."""
    radius, step = 3 * stage.size, 0.1
    start, frames = np.add(stage.front(3, 18), [0, 0, radius + 0.2]), int(2.2 * radius / step)
    end = start - [0, 0, step * (frames - 1)]
    press = collision(
        stage.body,
        ball(radius, keys({1: start, frames: end})),
        reach=3 * radius,
        bulge=1,
        bulgeRadius=5,
        smoothIterations=2,
    )
    motion = Run([press], frames).motion()
    assert jump(motion) / step <= 4, "jump, in steps"
    assert depth(ball_points(radius, end), motion[-1], stage.triangles).max() <= 0.3, "the ball is buried by"


def test_belt(stage):
    """A thin belt tightens round the waist."""
    waist = stage.points[
        (abs(stage.points[:, 1] - stage.front(0, 24)[1]) < 1.5) & (abs(stage.points[:, 0]) < 22)
    ]
    centre, half = (waist.min(0) + waist.max(0)) / 2, np.ptp(waist, axis=0) / 2
    ring = {"primitive": "torus", "radius": 12.5, "tube": 1.2 * stage.size, "divisions": [64, 16]}
    scales = [np.array([half[0] + gap, 12.5, half[2] + gap]) / 12.5 for gap in (1.5, -2.5)]
    motion = Run(
        [
            collision(
                stage.body,
                ring | {"matrix": {"scale": keys({1: scales[0], 41: scales[1]}), "translate": centre}},
                reach=6,
            )
        ],
        41,
    ).motion()
    assert jump(motion) / 0.1 <= 4, "jump, in steps"
    assert depth(primitive(**ring)[0] * scales[1] + centre, motion[-1], stage.triangles).max() <= 0.3, (
        "the belt is buried by"
    )


def test_slab(stage):
    """A table top 0.4 thick presses 2 into a sphere."""
    sphere, thick = {"primitive": "sphere", "radius": 5, "divisions": [64, 32]}, 0.4 * stage.size
    top = box([20, thick, 20], keys({1: [0, 5 + thick / 2, 0], 41: [0, 3 + thick / 2, 0]}))
    motion = Run([collision(sphere, top, reach=3)], 41).motion()
    assert (motion[-1][:, 1] > 3.01).sum() <= 0, "vertices that come through"
    assert jump(motion) / 0.05 <= 4, "jump, in steps"


def test_cube(stage):
    """A cube with sharp walls slides through a sheet."""
    ground, place = (
        {"primitive": "plane", "size": 12, "divisions": 60},
        keys({1: [-1, 0.7, 0], 41: [-0.2, 0.7, 0]}),
    )
    motion = Run(
        [collision(ground, box([3, 3, 3], place, [0, 25 * stage.size * stage.x, 0]), reach=3)], 41
    ).motion()
    assert jump(motion) / 0.02 <= 4, "jump, in steps"
    assert 0.8 + motion[-1][:, 1].min() <= 0.01, "dent too shallow by"


def test_fingertip(stage):
    """A ball smaller than the faces is dragged over the belly."""
    radius, middle = 0.9 * stage.size, stage.front(0, 12)
    path = np.array(
        [
            front(stage.points, stage.triangles, x, middle[1] + 0.3 * x * stage.x)
            for x in np.linspace(-6, 6, 41)
        ]
    )
    path[:, 2] = np.polyval(np.polyfit(path[:, 0], path[:, 2], 2), path[:, 0]) + 0.1
    motion = Run([collision(stage.body, ball(radius, keys(dict(enumerate(path, 1)))), reach=3)], 41).motion()
    tip = ball_points(radius, 0)
    assert max(depth(tip + path[f], motion[f], stage.triangles).max() for f in range(0, 41, 4)) <= 0.15, (
        "the ball is buried by"
    )
    assert jump(motion) / jump(path[:, None]) <= 4, "jump, in steps"


def test_hand(stage):
    """An open mesh of a hand presses the thigh."""
    start = np.add(stage.front(12, -10), [0, 0, 3])
    prop = {"file": data("human/hand.obj"), "matrix": {"translate": keys({1: start, 41: start - [0, 0, 4]})}}
    motion = Run([collision(stage.body, prop, reach=5)], 41).motion()
    assert jump(motion) / 0.1 <= 4, "jump, in steps"
    assert depth(points(prop["file"]) + start - [0, 0, 4], motion[-1], stage.triangles).max() <= 0.3, (
        "the hand is buried by"
    )


def test_skirt(stage):
    """A leg strides into a skirt that only follows the hips."""

    def swing(degrees):
        return keys({1: [0, 0, 0], 31: [degrees, 0, 0]})

    pose = {
        "upperleg01": swing(-35),
        "lowerleg01": swing(25),
        f"upperleg01.{'R' if stage.side == 'L' else 'L'}": swing(25),
    }
    cloth, triangles = load(stage.folder / "skirt.obj")
    run = Run(
        [
            stage.skin(pose),
            collision(
                stage.folder / "skirt.obj",
                {"from": "body"},
                reach=40,
                side="outward",
                offset=0.5,
                smoothIterations=5,
            ),
        ],
        31,
    )
    body, motion = run.motion("body"), run.motion()

    def cuts(skirt):
        return cutting(np.vstack([skirt, body[-1]]), triangles, stage.triangles + len(cloth))

    assert jump(motion) / jump(body[:, stage.points[:, 1] > cloth[:, 1].min()]) <= 4, (
        "jump, in steps of the leg"
    )
    assert cuts(motion[-1]) / cuts(cloth) <= 0.15, "share of cut triangles left"
    assert length(motion[0] - cloth).max() <= 1.5, "the push at rest"


def test_fold(stage):
    """A folded elbow and knee press on themselves."""
    run = Run([stage.skin(stage.folding(21)), collision({"from": "body"}, selfContact=True)], 21)
    before, after = run.motion("body"), run.motion()
    for joint in ("lowerarm01", "lowerleg01"):
        volumes = [overlap(motion[-1], stage.triangles, stage.joint(joint), 20) for motion in (after, before)]
        assert volumes[0] / volumes[1] <= 0.1, f"{joint}: share of the overlap left"
    assert jump(after - before) <= 1.5, "jump of the push"
    assert length(after[0] - before[0]).max() <= (0.05 if stage.folder.name == "base" else 1), (
        "the push at rest"
    )


def test_crease(stage):
    """Compression keeps rising as a joint closes, and swelling does not pop."""
    run = Run([stage.skin(stage.folding(41)), node("ferrigStretchCompress", {"from": "body"}, inflate=1)], 41)
    amounts = run.values("n.outCompress").reshape(41, -1)
    full, swelling = amounts.max(0) > 0.9, run.motion() - run.motion("body")
    assert (amounts[-1, full] < 0.5).sum() / max(full.sum(), 1) <= 0.05, (
        "share of compressed vertices that let go"
    )
    assert 30 - full.sum() <= 0, "compressed vertices missing, of 30"
    assert jump(swelling) <= 0.5, "jump of the swelling"
    assert 0.5 - length(swelling[-1]).max() <= 0, "swelling missing, of 0.5"


def test_blink(stage):
    """Swelling turns no lid or lip inside out."""
    for shape in ("eyeBlink_L", f"mouthSmile_{stage.side}"):
        target = {"target[0].targetMesh": data(f"face/{shape}.obj"), "target[0].targetWeight": 1}
        swell = node("ferrigStretchCompress", {"from": "face"}, inflate=0.3 * stage.size, smoothIterations=3)
        run = Run([node("ferrigBlendShape", data("face/neutral.obj"), "face", **target), swell])
        (before, triangles), after = run.mesh("face"), run.mesh()[0]
        assert flipped(before, after, triangles) <= 10, f"{shape}: flipped triangles"
        assert 0.03 - length(after - before).max() <= 0, f"{shape}: swelling missing, of 0.03"


def test_reader(stage):
    """A driver sweeps round a coarse painted sphere, inside it and far outside."""
    vertices, triangles = primitive(primitive="sphere", radius=5, divisions=[12, 8])
    red = np.clip(vertices[:, 0] * stage.x / 5, 0, 1) ** 2
    mesh = {"points": vertices, "faces": triangles, "colors": np.c_[red, 0 * red, 0 * red]}
    turn = np.radians(np.linspace(-90, 90, 361))
    for radius in (2.5 * stage.size, 10 * stage.size):
        path = np.c_[np.cos(turn) * 0.98 * stage.x, turn * 0 + 0.2, np.sin(turn) * 0.98] * radius
        read = node(
            "ferrigColorReader",
            projection="direction",
            inMesh=mesh,
            driverMatrix={"translate": keys(dict(enumerate(path, 1)))},
        )
        steps = abs(np.diff(Run([read], 361).values("n.outColor")[:, 0]))
        assert steps.max() <= 0.02, f"at {radius:g}: largest step in half a degree"
        assert (steps[30:-30] < 2e-4).mean() <= 0.1, f"at {radius:g}: share of the sweep stalled"
