import pytest
import xarray as xr


@pytest.fixture
def assert_same():
    """Stricter than xarray's `identical`: types, order and bits must match too."""

    def compare(loaded, original):
        assert type(loaded) is type(original)
        xr.testing.assert_identical(loaded, original)
        assert repr(loaded.attrs) == repr(original.attrs)
        if isinstance(original, xr.DataArray):
            loaded, original = loaded.to_dataset(name="_"), original.to_dataset(name="_")
        assert list(loaded.data_vars) == list(original.data_vars)
        for name, variable in original.variables.items():
            assert loaded[name].dtype == variable.dtype and loaded[name].dims == variable.dims
            if variable.dtype != object:
                assert loaded[name].values.tobytes() == variable.values.tobytes()

    return compare
