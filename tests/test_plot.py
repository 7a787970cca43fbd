"""The plot of a remainder."""

import pytest

from sage_ct import InputError, decompose

from .support import f2, y, z


def arrows(picture):
    return {((p.xtail, p.ytail), (p.xhead, p.yhead)) for p in picture if hasattr(p, "xtail")}


def test_each_move_is_an_arrow_to_the_representative(tmp_path):
    picture = decompose("1/(y^2 + z^2) + 1/((y + 2)^2 + (z - 1)^2)", (y, z)).plot()
    assert arrows(picture) == {((2, -1), (0, 0))}
    picture.save(str(tmp_path / "plot.png"))
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_each_level_has_its_panel():
    outer, inner = decompose(f2, (y, z)).plot()
    assert arrows(outer) == {((0, 0), (3, -2))}
    assert arrows(inner) == {((3, -2), (0, 0))}


def test_other_numbers_of_indices():
    assert arrows(decompose("1/y + 1/(y + 4)", y).plot()) == {((4, 0), (0, 0))}
    with pytest.raises(InputError, match="one or two indices"):
        decompose("1/(y z w)", "y,z,w").plot()
