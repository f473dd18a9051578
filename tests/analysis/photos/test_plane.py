import numpy as np
import pytest
from skimage.transform import ProjectiveTransform

from analysis.notes import InputError
from analysis.photos import depth_and_position, fit_plane, simplified

PIXELS = [(100, 200), (3900, 300), (3800, 1300), (150, 1100)]
FACE = [(0, 0), (1000, 0), (1000, 250), (0, 250)]


def test_points_map_as_in_scikit_image():
    points, plane = [(2000, 700), (120, 1000), (4000, 50)], fit_plane(PIXELS, FACE)
    expected = ProjectiveTransform.from_estimate(np.array(PIXELS), np.array(FACE))(points)
    assert plane.to_mm(points) == pytest.approx(expected)
    assert plane.to_px(expected) == pytest.approx(np.array(points))
    assert plane.misfit_mm is None


def test_a_fifth_point_shows_a_mistake():
    square, face = (
        [(0, 0), (400, 0), (400, 400), (0, 400), (200, 100)],
        [(0, 0), (100, 0), (100, 100), (0, 100)],
    )
    assert fit_plane(square, [*face, (50, 25)]).misfit_mm == pytest.approx(0, abs=1e-9)
    assert fit_plane(square, [*face, (70, 25)]).misfit_mm > 5


def test_a_width_is_scaled_square_to_the_crack_on_the_face():
    # Sheared by 45°: upright lines one pixel apart lie 1 mm apart along x, and so 1/√2 mm from each other.
    plane = fit_plane([(0, 0), (100, 0), (100, 100), (0, 100)], [(0, 0), (100, 0), (200, 100), (100, 100)])
    assert plane.mm_per_px((50, 50), (1, 0)) == pytest.approx(0.5**0.5)


@pytest.mark.parametrize(
    ("pixels", "cause"),
    [
        ([PIXELS[index] for index in (0, 1, 3, 2)], "cross over"),
        ([(0, 0), (500, 1), (1000, 0), (0, 300)], "one line"),
        ([(0, 0)] * 4, "one line"),
        (PIXELS[:3], "four"),
    ],
)
def test_points_that_give_no_plane_are_refused(pixels, cause):
    with pytest.raises(InputError, match=cause):
        fit_plane(pixels, FACE[: len(pixels)])


def test_the_position_is_at_the_level_and_the_depth_is_not_the_length():
    # By hand: at 45° from (100, 0), the level 40 is crossed at x = 140.
    place = depth_and_position([(100, 0), (180, 80), (260, 70)], 40)
    assert (place.position_mm, place.depth_mm, place.short_mm) == (140, 80, 0)
    place = depth_and_position([(100, 55), (120, 150)], 40)
    assert (place.position_mm, place.short_mm) == (100, 15)


def test_a_simplified_path_keeps_its_corners():
    path = np.array([(0, 0), (5, 0.2), (10, 0), (10.1, 5), (10, 10)])
    assert simplified(path, 0.5).tolist() == [[0, 0], [10, 0], [10, 10]]
