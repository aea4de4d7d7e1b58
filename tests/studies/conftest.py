import pytest

from tests.support.studied import plate


@pytest.fixture
def book(tmp_path):
    """The file of the plate's model."""
    (tmp_path / "plate.xlsx").write_bytes(plate())
    return tmp_path / "plate.xlsx"
