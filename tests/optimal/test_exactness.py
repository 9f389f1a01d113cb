"""The optimal rule against trying every allocation."""

import pytest

from tests.optimal.plain import UNITS, VALUES, Plain, random_market
from truebid.mechanism.clearing import clear


@pytest.mark.parametrize("units", UNITS)
@pytest.mark.parametrize("values", VALUES)
def test_every_total_is_that_of_trying_every_allocation_and_is_proved(values, units):
    for seed in range(40):
        plain = random_market(seed, values, units)
        optimum, allocations = clear(plain.market()), plain.allocations()
        winners = optimum.won.nonzero()[0].tolist()
        without = {
            bid: max(plain.total(some) for some in allocations if all(plain.offers[one].bid != bid for one in some))
            for bid in {plain.offers[winner].bid for winner in winners}
        }
        assert plain.fits(winners)
        assert optimum.surplus == plain.total(winners) == max(map(plain.total, allocations))
        assert {bid: optimum.surplus - optimum.contribution(bid) for bid in optimum.without} == without
        assert plain.check(optimum) == (optimum.surplus, without)
        assert optimum.certificate.upper_bound >= optimum.surplus


def test_a_market_without_offers_has_a_proved_surplus_of_nothing():
    plain = Plain([1, 2], [])
    optimum = clear(plain.market())
    assert plain.check(optimum) == (0, {})
    assert optimum.sold.tolist() == [0, 0]
