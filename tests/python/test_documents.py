import json

import pytest

from tests.support import ROOT
from truebid import documents
from truebid.domain import terms
from truebid.domain.strict_json import compact

RELEASED = ROOT / "tests" / "stored" / "0.1.0"
MODELS = {"auctions": documents.Auctions, "record": documents.Record, "outcomes": documents.Outcomes}


@pytest.mark.parametrize("name", ["record-goods.json", "record-network.json"])
def test_a_released_record_is_written_back_to_the_byte(name):
    written = (RELEASED / name).read_bytes()
    assert documents.Record.model_validate_json(written).to_json() == written


def test_the_released_answers_keep_their_fields_and_their_order():
    for request in json.loads((RELEASED / "answers.json").read_text())["sqlite"]["requests"]:
        path, answer = request["path"], request["answer"]
        if not path.endswith("/bidders"):  # which has gained a field
            model = MODELS.get(path.rpartition("/")[2], documents.Outcome if "outcomes" in path else documents.Bid)
            assert compact(model.model_validate(answer).to_dict()) == compact(answer)


def test_each_part_of_a_term_has_its_field_in_the_order_in_which_it_is_stored():
    for read, listed in (
        (terms.AwardRules, documents.auctions.ListedAwardRules),
        (terms.Cap, documents.auctions.ListedCap),
        (terms.Handicap, documents.auctions.ListedHandicap),
        (terms.Good, documents.ListedGood),
        (terms.Network, documents.ListedNetwork),
        (terms.Node, documents.ListedNode),
        (terms.Link, documents.ListedLink),
    ):
        assert list(read.model_fields) == list(listed.model_fields)


@pytest.mark.parametrize("amount", ["0", "0.000000000", "0.000000001", "1" + "0" * 40 + ".10", "0." + "0" * 99 + "1"])
def test_an_amount_is_written_as_it_was_read(amount):
    assert documents.Proof.model_validate({"upper_bound": amount}).to_dict() == {"upper_bound": amount}
