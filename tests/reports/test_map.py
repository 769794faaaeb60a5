import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsnd.inputs.case.read import read_case
from lsnd.reports.page.geography import land, longitude_span, passage, passage_through
from lsnd.reports.page.sea_map import Frame, ports_of, sea_map

SHANGHAI, SEATTLE, ROTTERDAM, NEW_YORK = (121.5, 31.2), (-122.35, 47.6), (4.1, 51.95), (-74.0, 40.6)


def share_on_land(track):
    """Of points along it, by counting the shores that a ray from each crosses."""
    run = np.concatenate([[0], np.hypot(*np.diff(track, axis=0).T).cumsum()])
    xs, ys = (np.interp(np.linspace(0, run[-1], 100), run, track[:, axis]) for axis in (0, 1))
    inside = np.zeros(len(xs), dtype=bool)
    for ring in (ring for ring in land() if len(ring) > 100):
        (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T
        x, y = ((xs - x0.min()) % 360 + x0.min())[:, None], ys[:, None]
        crossed = ((y0 > y) != (y1 > y)) & (((x - x0) * (y1 - y0) < (x1 - x0) * (y - y0)) == (y1 > y0))
        inside ^= crossed.sum(axis=1) % 2 == 1
    return inside.mean()


def test_routes_keep_to_the_sea():
    assert share_on_land(np.array([SHANGHAI, ROTTERDAM])) > 0.9
    assert share_on_land(passage(SHANGHAI, ROTTERDAM).track) < 0.05


@pytest.mark.parametrize(
    ("start", "end", "canals", "nm", "near"),
    [
        (SHANGHAI, ROTTERDAM, "suez", 10_500, (32.4, 30.3)),
        (SHANGHAI, ROTTERDAM, "", 10_500, (32.4, 30.3)),  # The case names no canals.
        (SHANGHAI, ROTTERDAM, "", 13_800, (19, -35)),
        (SHANGHAI, ROTTERDAM, "panama", 13_400, (-79.7, 9.1)),
        ((-79.56, 8.94), NEW_YORK, "", 10_900, (-70, -54)),  # from Balboa, in the canal's mouth
        ((18.7, 54.4), ROTTERDAM, "kiel", 700, (10.15, 54.37)),
    ],
)
def test_a_leg_takes_the_canals_that_it_pays_for(start, end, canals, nm, near):
    track = passage_through(start, end, frozenset(canals.split()), nm).track
    off = (track - near + 180) % 360 - 180
    assert np.hypot(*off.T).min() < (0.3 if canals else 3)
    assert share_on_land(track) < 0.15


def test_the_pacific_is_crossed_in_one_piece_with_asia_on_the_left():
    tracks = [passage(SHANGHAI, SEATTLE).track, passage(SEATTLE, SHANGHAI).track]
    frame = Frame(tracks, 1000)
    (out,), (back,) = (list(frame.copies(track)) for track in tracks)
    assert 0 < out[0, 0] < 200 and 800 < out[-1, 0] < 1000
    assert np.abs(np.diff(out[:, 0])).max() < 200
    assert back[::-1] == pytest.approx(out)


def test_a_voyage_round_the_world_leaves_one_edge_and_enters_the_other():
    calls = [SHANGHAI, SEATTLE, NEW_YORK, ROTTERDAM, SHANGHAI]
    tracks = [passage(*leg).track for leg in itertools.pairwise(calls)]
    assert [len(list(Frame(tracks, 1000).copies(track))) for track in tracks] == [2, 1, 1, 1]


@given(st.lists(st.tuples(st.integers(-360, 360), st.integers(0, 200)), min_size=1, max_size=6))
def test_the_span_holds_every_track_and_no_narrower_would(spans):
    west, east = longitude_span([np.array([[start, 0.0], [start + width, 0.0]]) for start, width in spans])

    def needed(edge):
        return min(360, max((start - edge) % 360 + width for start, width in spans))

    assert east - west == needed(west) == min(needed(start) for start, _ in spans)


def test_labels_stay_on_the_map_and_apart():
    ports = ports_of(read_case("transpacific").tables["ports"])
    for view in sea_map(ports, list(ports), ())["views"]:
        centres = [label.centre for label in view["labels"]]
        assert all(20 < x < view["width"] - 20 and 5 < y < view["height"] - 5 for x, y in centres)
        assert all(
            abs(a[0] - b[0]) > 45 or abs(a[1] - b[1]) > 11 for a, b in itertools.combinations(centres, 2)
        )
