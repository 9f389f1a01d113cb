import pytest

from tests.organisations.parties import Organisation


@pytest.fixture
def firm(server):
    return Organisation(server)


@pytest.fixture
def any_firm(any_server):
    return Organisation(any_server)
