"""Decision trees and forests as plain arrays, which outlive scikit-learn's versions and run without it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from somnomark.dsp.arrays import Floats, Integers

LEAF = -1
_MOST_TREES = 4096
_MOST_DEPTH = 1024
_VISITS_AT_ONCE = 1 << 16


@dataclass(frozen=True, eq=False)
class Forest:
    """One tree or many, with their nodes depth first: a split's lower branch is the node after it."""

    roots: Integers
    feature: Integers
    """The column that each node tests, or `LEAF`."""
    threshold: Floats
    """A value up to this takes the lower branch."""
    link: Integers
    """For a split, how many nodes on its upper branch is. For a leaf, its row of `shares`."""
    shares: Floats
    """A column for each class; each row sums to 1."""

    def leaves(self, rows: Floats) -> Integers:
        """The node at which each row ends, in each tree."""
        values = np.asarray(rows, dtype=np.float32)  # As scikit-learn compares them.
        nodes = np.tile(self.roots.astype(np.intp), len(values))
        moving = np.flatnonzero(self.feature[nodes] != LEAF)
        while len(moving):
            at = nodes[moving]
            above = values[moving // len(self.roots), self.feature[at]] > self.threshold[at]
            nodes[moving] = at = at + np.where(above, self.link[at], 1)
            moving = moving[self.feature[at] != LEAF]
        return nodes.reshape(len(values), len(self.roots))

    def predict(self, rows: Floats) -> Floats:
        """Each class's share, averaged over the trees."""
        result = np.empty((len(rows), self.shares.shape[1]))
        step = _VISITS_AT_ONCE // len(self.roots)
        for first in range(0, len(rows), step):
            leaves = self.leaves(rows[first : first + step])
            result[first : first + step] = self.shares[self.link[leaves]].mean(axis=1)
        return result

    def path_to(self, leaf: int) -> list[tuple[int, bool]]:
        """The splits from the root down to a leaf, each with whether the way led above its threshold."""
        node, path = int(self.roots[self.roots <= leaf].max()), []
        while self.feature[node] != LEAF:
            upper = node + int(self.link[node])
            path.append((node, leaf >= upper))
            node = upper if leaf >= upper else node + 1
        return path

    def to_arrays(self, prefix: str) -> dict[str, NDArray[Any]]:
        return {f"{prefix}_{field.name}": getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], prefix: str, features: int, classes: int
    ) -> "Forest":
        """The forest that `to_arrays` stored. Raises KeyError or ValueError unless it is safe to walk."""
        forest = cls(*(arrays[f"{prefix}_{field.name}"] for field in fields(cls)))
        if part := forest._malformed_array(classes) or forest._malformed_node(features):
            raise ValueError(f"{prefix}_{part}")
        return forest

    def _malformed_array(self, classes: int) -> str | None:
        kinds = "".join(getattr(self, field.name).dtype.kind for field in fields(self))
        shapes = {self.feature.shape, self.threshold.shape, self.link.shape}
        if kinds != "iifif" or len(shapes) > 1 or (self.roots.ndim, self.link.ndim) != (1, 1):
            return "*"
        if not 0 < len(self.roots) <= _MOST_TREES or self.roots.min() < 0:
            return "roots"
        if self.shares.shape[1:] != (classes,) or not np.all((self.shares >= 0) & (self.shares <= 1)):
            return "shares"
        return None if np.allclose(self.shares.sum(axis=1), 1, atol=1e-3) else "shares"

    def _malformed_node(self, features: int) -> str | None:
        """Every link leads onward, so no walk can circle; and none may be absurdly long."""
        count, leaf = len(self.link), self.feature == LEAF
        least, limit = np.where(leaf, 0, 2), np.where(leaf, len(self.shares), count - np.arange(count))
        if self.roots.max() >= count or np.any((self.link < least) | (self.link >= limit)):
            return "link"
        if np.any((self.feature < LEAF) | (self.feature >= features) | ~np.isfinite(self.threshold)):
            return "feature"
        level, seen = self.roots.astype(np.intp), 0
        for _ in range(_MOST_DEPTH):
            seen += len(level)
            splits = level[~leaf[level]]
            if seen > count or not len(splits):
                break
            level = np.r_[splits + 1, splits + self.link[splits]]
        return None if seen == count and not len(splits) else "link"


def from_tree(tree: Any, classes: int) -> Forest:
    """A fitted DecisionTreeClassifier whose labels are below `classes`, keeping each leaf's shares.

    A split whose branches all end in the same class decides nothing, and becomes a leaf.
    """
    nodes, shares = tree.tree_, _shares(tree, tree.classes_, classes)
    lower, upper, winner = nodes.children_left, nodes.children_right, shares.argmax(axis=1)
    leaf, kept = lower < 0, np.ones(nodes.node_count, dtype=bool)
    for node in np.flatnonzero(~leaf)[::-1]:
        branches = [lower[node], upper[node]]
        if leaf[branches].all() and winner[lower[node]] == winner[upper[node]]:
            leaf[node], kept[branches] = True, False
    place = np.cumsum(kept) - 1
    link = np.where(leaf, np.cumsum(leaf & kept) - 1, place[upper] - place)
    feature, threshold = _tests(nodes, leaf)
    return Forest(
        np.zeros(1, np.int32), feature[kept], threshold[kept], _narrow(link[kept]), shares[leaf & kept]
    )


def from_forest(forest: Any, classes: int) -> Forest:
    """A fitted RandomForestClassifier whose labels are below `classes`, in which each tree has one vote."""
    parts: list[Sequence[NDArray[Any]]] = []
    for tree in forest.estimators_:
        nodes = tree.tree_
        leaf, votes = nodes.children_left < 0, _shares(tree, forest.classes_, classes).argmax(axis=1)
        link = np.where(leaf, votes, nodes.children_right - np.arange(nodes.node_count))
        parts.append((*_tests(nodes, leaf), link))
    roots = np.cumsum([0, *(tree.tree_.node_count for tree in forest.estimators_[:-1])])
    feature, threshold, link = (np.concatenate(each) for each in zip(*parts, strict=True))
    return Forest(roots.astype(np.int32), feature, threshold, _narrow(link), np.eye(classes))


def _shares(tree: Any, labels: Integers, classes: int) -> Floats:
    weights = tree.tree_.value[:, 0]
    shares = np.zeros((len(weights), classes))
    shares[:, labels] = weights / weights.sum(axis=1, keepdims=True)
    return shares


def _tests(nodes: Any, leaf: NDArray[np.bool_]) -> tuple[Integers, Floats]:
    splits = np.flatnonzero(nodes.children_left >= 0)
    if np.any(nodes.children_left[splits] != splits + 1):
        raise ValueError("The tree must be grown depth first, so without max_leaf_nodes.")
    # Rounded down, a float32 threshold parts float32 values exactly as the original did.
    nearest = nodes.threshold.astype(np.float32)
    threshold = np.where(nearest > nodes.threshold, np.nextafter(nearest, -np.inf), nearest)
    return _narrow(np.where(leaf, LEAF, nodes.feature)), np.where(leaf, 0, threshold)


def _narrow(values: Integers) -> Integers:
    """In the smallest signed type, which keeps model files small."""
    return values.astype(np.min_scalar_type(-max(int(values.max()), 0) - 1))
