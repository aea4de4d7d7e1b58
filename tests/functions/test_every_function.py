"""What must hold for each registered function, present and future."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.numpy_body import as_cells
from tests.support.workbooks import close
from xlthermo.functions import CellError, all_functions, call, describe

pytestmark = pytest.mark.slow

FUNCTIONS = all_functions(optional=True)
every_function = pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.name)


@every_function
def test_the_example_holds_in_a_cell_and_in_a_range(function):
    example = describe.example(function)
    expected = np.ravel(np.array(example.expected, object)).tolist()
    args = as_cells(example.args)
    result = np.ravel(np.array(call(function, args), object)).tolist()
    assert result == close(expected, abs=example.tolerance)
    for i, (parameter, arg) in enumerate(zip(function.parameters, args, strict=False)):
        if parameter.broadcasts:
            rows = call(function, [*args[:i], [[arg], [None], [arg]], *args[i + 1 :]])
            assert rows[0] == rows[2] == close(result, rel=1e-9)
            assert rows[1][0].code == "#VALUE!"


@every_function
def test_it_is_described(function):
    assert len(describe.summary(function)) <= 255
    assert all(parameter.kind.help for parameter in function.parameters)


ODD = [0, 1, -1, 0.5, 1e-300, 1e300, -1e300, 1e-9, 1e9, None, "", "text", True, CellError("#N/A")]


@every_function
@settings(max_examples=25)
@given(data=st.data())
def test_any_input_gives_a_finite_value_or_an_error(function, data):
    args = as_cells(describe.example(function).args)
    for position in data.draw(st.sets(st.integers(0, len(args) - 1), min_size=1, max_size=2)):
        args[position] = data.draw(st.sampled_from(ODD))
    for value in np.ravel(np.array(call(function, args), object)):
        assert isinstance(value, CellError | str) or np.isfinite(value)
