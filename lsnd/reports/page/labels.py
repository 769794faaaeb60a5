"""Puts ports' names on a map, clear of each other, the ports and, where there is room, the route."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.model.problem import Floats

Mark = tuple[tuple[float, float], str, str]  # a port's position, its call numbers and its name

_EM_PER_LETTER = 0.58
_REACHES = (8, 22, 30, 40, 52, 70, 92)  # pixels from a port to its label
_LEADER_PX = 20  # In a crowd, a label stands this far off, so that a line shows whose it is.
_BEARINGS = 16
_CLASH = 1000.0  # A clash counts as this many pixels of reach.


class Label(NamedTuple):
    calls: str
    name: str
    port: tuple[float, float]
    centre: tuple[float, float]
    leader: tuple[float, float] | None  # where a line from the port ends, if the label is not beside it


def place_labels(
    marks: Sequence[Mark], tracks: list[Floats], width: int, height: int, em: int
) -> list[Label]:
    """Greedily, the most crowded port first."""
    ports = np.array([mark[0] for mark in marks])
    lines = np.concatenate([_dotted(track) for track in tracks])
    taken = np.column_stack([ports - 5, ports + 5])  # boxes: left, top, right, bottom
    crowding = (np.abs(ports[:, None] - ports).max(axis=2) < 40).sum(axis=1)
    labels = []
    for at in np.argsort(-crowding, kind="stable").tolist():
        port, calls, name = marks[at]
        half = np.array([_letters(f"{calls} {name}") * em * _EM_PER_LETTER / 2 + 1, em / 2 + 1])
        reach, ends, centres = _choices(np.array(port), half)
        boxes = np.column_stack([centres - half, centres + half])
        outside = (boxes[:, :2] < 2).any(axis=1) | (boxes[:, 2:] > (width - 2, height - 2)).any(axis=1)
        gaps = np.linalg.norm(centres[:, None] - ports, axis=2)
        cost = (
            reach
            + _CLASH * (2 * outside + _overlaps(boxes, taken))
            + 2 * _overlaps(boxes, np.tile(lines, 2))  # It hides the route.
            + 10 * np.sqrt(gaps[:, at] - gaps.min(axis=1))  # It lies nearer to another port than to its own.
            + np.where(
                reach < _LEADER_PX, 30 * (crowding[at] > 1), 8 * _crossings(ports[at], ends, taken, lines)
            )
        )
        best = int(np.argmin(cost))
        taken = np.vstack([taken, boxes[best]])
        leader = _pair(ends[best]) if reach[best] > _REACHES[0] else None
        if leader:
            lines = np.vstack([lines, *[_dotted(np.array([port, leader]))] * 4])
        labels.append(Label(calls, name, port, _pair(centres[best]), leader))
    return labels


def _choices(port: Floats, half: Floats) -> tuple[Floats, Floats, Floats]:
    """For each place that a label might take: how far it is, its nearest point and its centre."""
    turn = np.tile(np.arange(_BEARINGS), len(_REACHES)) * 2 * math.pi / _BEARINGS
    reach = np.repeat(np.array(_REACHES, dtype=float), _BEARINGS)
    heading = np.column_stack([np.cos(turn), np.sin(turn)])
    ends = port + reach[:, None] * heading
    return reach, ends, ends + half * np.clip(3 * heading, -1, 1) * (1, 0.8)


def _crossings(port: Floats, ends: Floats, taken: Floats, lines: Floats) -> Floats:
    """For the line from the port to each end, at how many of five points it is over something else."""
    blocks = np.vstack([taken, np.column_stack([lines - 2, lines + 2])])
    along = (np.tile(port + share * (ends - port), 2) for share in (0.35, 0.5, 0.65, 0.8, 0.95))
    counts: Floats = np.sum([_overlaps(points, blocks) > 0 for points in along], axis=0)
    return counts


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    meet = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    counts: Floats = meet.all(axis=2).sum(axis=1).astype(float)
    return counts


def _dotted(track: Floats) -> Floats:
    """Points along it, two pixels apart."""
    run = np.concatenate([[0.0], np.hypot(*np.diff(track, axis=0).T).cumsum()])
    return np.column_stack([np.interp(np.arange(0, run[-1] + 1, 2), run, track[:, axis]) for axis in (0, 1)])


def _letters(text: str) -> float:
    """Capitals are wider than the average letter, and Chinese characters nearly twice as wide."""
    return sum(1.8 if ord(letter) > 0x2E80 else 1.2 if letter.isupper() else 0.9 for letter in text)


def _pair(point: Floats) -> tuple[float, float]:
    return round(point.item(0), 1), round(point.item(1), 1)
