"""Transforms, joints and shapes."""

import numpy as np

from .. import matrices
from ..attribute import Attribute, output, triple
from ..node import Node, builtin
from ..scene import scene


@builtin(
    "dagNode",
    Attribute("visibility", "v", "bool", True, keyable=True),
    Attribute("intermediateObject", "io", "bool"),
    Attribute("template", "tmp", "bool"),
    Attribute("overrideEnabled", "ove", "bool"),
    Attribute("overrideDisplayType", "ovdt", "enum"),
    Attribute("overrideColor", "ovc", "short"),
    output("matrix", "m", "matrix"),
    output("inverseMatrix", "im", "matrix"),
    output("worldMatrix", "wm", "matrix", is_array=True),
    output("worldInverseMatrix", "wim", "matrix", is_array=True),
    output("parentMatrix", "pm", "matrix", is_array=True),
    output("parentInverseMatrix", "pim", "matrix", is_array=True),
    affects=[
        ("message", "matrix parentMatrix"),
        ("matrix", "inverseMatrix worldMatrix"),
        ("parentMatrix", "parentInverseMatrix worldMatrix"),
        ("worldMatrix", "worldInverseMatrix"),
    ],
)
class DagNode(Node):
    is_dag = True

    def long_name(self):
        return f"{self.parent.long_name() if self.parent else ''}|{self.name}"

    def unique_name(self):
        rivals = [node.long_name() for node in scene.nodes if node.name == self.name and node is not self]
        steps = self.long_name().split("|")
        tails = ("|".join(steps[start:]) for start in range(len(steps) - 1, 0, -1))
        unique = (tail for tail in tails if not any(f"|{rival}".endswith(f"|{tail}") for rival in rivals))
        return next(unique, self.long_name())

    def output_dirtied(self, attribute):
        return [child.plug("parentMatrix") for child in self.children if attribute.name == "worldMatrix"]

    def get_matrix(self, context):
        return np.identity(4)

    def get_parentMatrix(self, context):
        return self.parent.read("worldMatrix[0]", context) if self.parent else np.identity(4)

    def get_worldMatrix(self, context):
        return self.read("matrix", context) @ self.read("parentMatrix[0]", context)

    def get_inverseMatrix(self, context):
        return matrices.inverse(self.read("matrix", context))

    def get_worldInverseMatrix(self, context):
        return matrices.inverse(self.read("worldMatrix[0]", context))

    def get_parentInverseMatrix(self, context):
        return matrices.inverse(self.read("parentMatrix[0]", context))


SHEARS = [Attribute("shear" + plane, "sh" + plane.lower(), "double") for plane in ("XY", "XZ", "YZ")]


@builtin(
    "transform",
    triple("translate", "t", "doubleLinear", keyable=True),
    triple("rotate", "r", "doubleAngle", keyable=True),
    triple("scale", "s", "double", 1.0, keyable=True),
    Attribute("shear", "sh", "double3", children=SHEARS),
    triple("rotateAxis", "ra", "doubleAngle"),
    triple("rotatePivot", "rp", "doubleLinear"),
    Attribute("rotateOrder", "ro", "enum", fields=dict(enumerate(matrices.ORDERS))),
    Attribute("inheritsTransform", "it", "bool", True),
    Attribute("offsetParentMatrix", "opm", "matrix"),
    affects=[
        ("translate rotate scale shear rotateAxis rotatePivot rotateOrder", "matrix"),
        ("offsetParentMatrix inheritsTransform", "parentMatrix"),
    ],
)
class Transform(DagNode):
    """It has a rotate pivot, which `xform` does not allow for, and no scale pivot."""

    def get_parentMatrix(self, context):
        above = (
            super().get_parentMatrix(context) if self.read("inheritsTransform", context) else np.identity(4)
        )
        return self.read("offsetParentMatrix", context) @ above

    def after_rotation(self, context):
        """An orientation, and then a scale."""
        return np.identity(4), np.identity(4)

    def get_matrix(self, context):
        orient, compensation = self.after_rotation(context)
        pivot = np.array(self.read("rotatePivot", context))
        return (
            matrices.scaling(self.read("scale", context))
            @ matrices.shearing(self.read("shear", context))
            @ matrices.translation(-pivot)
            @ matrices.rotation(self.read("rotateAxis", context))
            @ matrices.rotation(self.read("rotate", context), self.read("rotateOrder", context))
            @ orient
            @ matrices.translation(pivot)
            @ compensation
            @ matrices.translation(self.read("translate", context))
        )

    def channels_for(self, matrix, context):
        """The channel values that give a local matrix."""
        orient, compensation = self.after_rotation(context)
        scale, shear, turn = matrices.decompose(matrix @ matrices.inverse(compensation))
        turn = matrices.rotation(self.read("rotateAxis", context)).T @ turn @ orient.T
        rotate = matrices.euler(turn, self.read("rotateOrder", context))
        return {"translate": matrix[3, :3], "rotate": rotate, "scale": scale, "shear": shear}


@builtin(
    "joint",
    triple("jointOrient", "jo", "doubleAngle"),
    triple("inverseScale", "is", "double", 1.0),
    Attribute("segmentScaleCompensate", "ssc", "bool", True),
    Attribute("radius", "radi", "double", 1.0),
    affects=[("jointOrient inverseScale segmentScaleCompensate", "matrix")],
)
class Joint(Transform):
    def after_rotation(self, context):
        compensates = self.read("segmentScaleCompensate", context)
        scale = matrices.scaling(self.read("inverseScale", context) if compensates else [1, 1, 1])
        return matrices.rotation(self.read("jointOrient", context)), matrices.inverse(scale)


@builtin("shape")
class Shape(DagNode):
    pass


@builtin(
    "locator", triple("localPosition", "lp", "doubleLinear"), triple("localScale", "los", "doubleLinear", 1)
)
class Locator(Shape):
    pass


@builtin("deformableShape")
class DeformableShape(Shape):
    pass


@builtin(
    "mesh",
    Attribute("inMesh", "i", "mesh"),
    output("outMesh", "o", "mesh"),
    output("worldMesh", "w", "mesh", is_array=True),
    affects=[("inMesh", "outMesh"), ("outMesh worldMatrix", "worldMesh")],
)
class MeshShape(DeformableShape):
    def get_outMesh(self, context):
        mesh = self.read("inMesh", context)
        return mesh and mesh.but(matrix=np.identity(4))

    def get_worldMesh(self, context):
        mesh, matrix = self.read("outMesh", context), self.read("worldMatrix[0]", context)
        return mesh and mesh.but(matrix=matrix)

    def history(self):
        """The plugs that its geometry comes through, nearest first."""
        plug, chain = self.plug("inMesh"), []
        while plug in plug.node.sources:
            source = plug.node.sources[plug][0]
            chain.append(source)
            if not source.node.is_a("geometryFilter"):
                break
            plug = source.node.plug(f"input[{source.indices[0]}].inputGeometry")
        return chain
