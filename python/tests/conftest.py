import pytest

import boxspline


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=[boxspline.box_spline_filter, boxspline.gaussian_filter])
def smooth(request):
    return request.param


@pytest.fixture
def kernel(smooth):
    """The program's flag for the same kernel."""
    return ["--kernel", "gaussian" if smooth is boxspline.gaussian_filter else "box-spline"]
