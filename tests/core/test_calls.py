"""What SQL may ask of Python."""

import pytest

from popsmith.calls import answer


@pytest.mark.parametrize("name", ["core.errors", "core.errors:_private", ".os:getcwd"])
def test_only_a_public_function_of_popsmith_can_be_called(name):
    with pytest.raises(ValueError, match="does not name a function of popsmith"):
        answer(None, name, {"arguments": {}, "tables": None})
