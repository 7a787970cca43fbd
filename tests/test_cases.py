"""The cases on file, whose answers come from an independent program."""

import pytest

from sage_ct import NoTelescoperError, has_telescoper, order_bound, telescoper

from .support import cases, holds_at_a_point, in_field, lists, name_of


@pytest.mark.parametrize("algorithm", ["reduction", "lclm"])
@pytest.mark.parametrize("case", cases("telescopers"), ids=name_of)
def test_telescopers(case, algorithm):
    indices = case["indices"]
    f = in_field(case["f"], ["x", *indices])
    assert has_telescoper(f, "x", indices) == (case["telescoper"] is not None)
    for given in (case["f"], f):
        if case["telescoper"] is None:
            with pytest.raises(NoTelescoperError) as caught:
                telescoper(given, "x", indices, algorithm)
            assert caught.value.factor in str(caught.value)
            continue
        result = telescoper(given, "x", indices, algorithm)
        assert lists(result) == case["telescoper"]
        assert result.order() <= order_bound(given, "x", indices)
        assert result.verify()
        assert holds_at_a_point(result, f, indices)


@pytest.mark.parametrize("case", cases("benchmark"), ids=name_of)
def test_benchmark_cases(case):
    direct, joined = (telescoper(case["f"], "x", case["indices"], a) for a in ("reduction", "lclm"))
    assert lists(direct) == lists(joined) == case["telescoper"]
    assert direct.verify()
