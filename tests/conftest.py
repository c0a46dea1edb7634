import pytest


@pytest.fixture(params=["auto", "cbc", "highs"])
def solver(request):
    return request.param
