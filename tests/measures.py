"""Measuring meshes in motion: pops, depths, flipped and cutting triangles. Lengths are centimetres."""

import igl
import numpy as np
from scipy.spatial import cKDTree


def length(vectors):
    return np.linalg.norm(vectors, axis=-1)


def jump(motion):
    """The farthest that any vertex goes between two frames."""
    return length(np.diff(motion, axis=0)).max()


def depth(queries, vertices, triangles):
    """How far inside a closed mesh each point is; 0 outside."""
    inside = abs(igl.winding_number(vertices, triangles, queries)) > 0.5
    return np.sqrt(igl.point_mesh_squared_distance(queries, vertices, triangles)[0]) * inside


def volume(vertices, triangles):
    a, b, c = (vertices[triangles[:, k]] for k in range(3))
    return (a * np.cross(b, c)).sum() / 6


def normals(vertices, triangles):
    a, b, c = (vertices[triangles[:, k]] for k in range(3))
    return np.cross(b - a, c - a)


def flipped(before, after, triangles):
    return int(((normals(before, triangles) * normals(after, triangles)).sum(1) < 0).sum())


def cutting(vertices, triangles, others=None):
    """How many of `triangles` cut one of `others`, or one of their own with which they share no vertex."""
    others = triangles if others is None else others
    spheres = []
    for corners in (vertices[triangles], vertices[others]):
        centre = corners.mean(1)
        spheres.append((centre, length(corners - centre[:, None]).max(1)))
    (ours, our_radius), (theirs, their_radius) = spheres
    near = cKDTree(theirs).query_ball_point(ours, our_radius + their_radius.max())
    i, j = np.repeat(np.arange(len(ours)), [len(row) for row in near]), np.concatenate(near).astype(int)
    close = length(ours[i] - theirs[j]) < our_radius[i] + their_radius[j]
    i, j = i[close], j[close]
    apart = ~(triangles[i][:, :, None] == others[j][:, None, :]).any((1, 2))
    i, j = i[apart], j[apart]
    a, b = vertices[triangles[i]], vertices[others[j]]
    return len(set(i[_pierces(a, b) | _pierces(b, a)]))


def _pierces(edges_of, targets):
    first, second, found = targets[:, 1] - targets[:, 0], targets[:, 2] - targets[:, 0], False
    for k in range(3):
        start, along = edges_of[:, k] - targets[:, 0], edges_of[:, (k + 1) % 3] - edges_of[:, k]
        p, q = np.cross(along, second), np.cross(start, first)
        scale = (first * p).sum(1)
        scale[abs(scale) < 1e-12] = np.nan
        u, v, t = (start * p).sum(1) / scale, (along * q).sum(1) / scale, (second * q).sum(1) / scale
        found = found | (np.minimum.reduce([u, v, 1 - u - v, t, 1 - t]) > 1e-5)
    return found


def overlap(vertices, triangles, centre, radius, step=0.4):
    """The volume near `centre` that a closed mesh covers twice, or inside out."""
    axis = np.arange(-radius, radius, step)
    grid = np.stack(np.meshgrid(axis, axis, axis), -1).reshape(-1, 3) + centre
    winding = igl.fast_winding_number(vertices, triangles, grid)
    return ((winding > 1.5) | (winding < -0.5)).sum() * step**3


def front(vertices, triangles, x, y):
    """The point of the surface at (x, y) that is farthest along +Z."""
    a, b, c = (vertices[triangles[:, k]] for k in range(3))

    def cross(p, q):
        return p[..., 0] * q[..., 1] - p[..., 1] * q[..., 0]

    area, to = cross(b - a, c - a) + 1e-20, np.array([x, y, 0]) - a
    v, w = cross(to, c - a) / area, cross(b - a, to) / area
    covers = (v >= -1e-9) & (w >= -1e-9) & (v + w <= 1 + 1e-9)
    return np.array([x, y, ((1 - v - w) * a[:, 2] + v * b[:, 2] + w * c[:, 2])[covers].max()])
