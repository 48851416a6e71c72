import numpy as np

from farewise.engine.gtfs import read_region
from farewise.engine.places import Shapes
from tests.feeds import write_feed


def degrees(point):
    return 40 + point[0] / 100, -75 + point[1] / 100


def grid_points(path):
    return [tuple(point) for point in np.round((path - (40, -75)) * 100, 2).tolist()]


def shapes_of(folder, calls, at, line):
    """Two trips over the calls, with points given in hundredths of a degree."""
    row = "r s " + " ".join(f"8:{minute:02}" for minute in range(len(calls.split())))
    points = [",".join(map(str, ("s", *degrees(point), number))) for number, point in enumerate(line)]
    shapes = "\n".join(["shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", *points])
    at = {stop: degrees(point) for stop, point in at.items()}
    return Shapes(read_region([write_feed(folder, f"route shape {calls}\n{row}\n{row}", at=at, shapes=shapes)]))


def test_a_loop_is_cut_at_the_right_pass(tmp_path):
    square = [(0, 0), (0, 2), (2, 2), (2, 0), (0, 0)]
    shapes = shapes_of(tmp_path, "A B C A", {"A": (0, 0), "B": (1, 2), "C": (2, 1)}, square)
    assert grid_points(shapes.of_calls(range(0, 2))) == [(0, 0), (0, 2), (1, 2)]
    assert grid_points(shapes.of_calls(range(6, 8))) == [(2, 1), (2, 0), (0, 0)]
    assert [(route.id, grid_points(line)) for route, line in shapes.lines()] == [("r", square)]


def test_a_street_that_is_run_both_ways(tmp_path):
    shapes = shapes_of(tmp_path, "A B C", {"A": (0, 0), "B": (0, 3), "C": (0, 1)}, [(0, 0), (0, 4), (0, 0)])
    path = grid_points(shapes.of_calls(range(0, 3)))
    assert (path[0], path[-1]) == ((0, 0), (0, 1))
    assert (0, 4) in path


def test_a_stop_that_the_shape_misses_is_reached_in_a_straight_line(tmp_path):
    shapes = shapes_of(tmp_path, "A B C", {"A": (0, 0), "B": (1, 1), "C": (9, 9)}, [(0, 0), (0, 1), (1, 1)])
    assert grid_points(shapes.of_calls(range(0, 3))) == [(0, 0), (0, 1), (1, 1), (9, 9)]


def test_without_a_shape_the_stops_that_have_a_position_are_joined(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,A,40,-75\nB,B,,\nC,C,40.01,-75"
    shapes = Shapes(read_region([write_feed(tmp_path, "A B C\n8:00 8:10 8:20", stops=stops)]))
    assert grid_points(shapes.of_calls(range(0, 3))) == grid_points(shapes.lines()[0][1]) == [(0, 0), (1, 0)]
