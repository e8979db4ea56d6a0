import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["box-spline", "gaussian"])
def kernel(request):
    """The flag that chooses each kernel in turn."""
    return ["--kernel", request.param]
