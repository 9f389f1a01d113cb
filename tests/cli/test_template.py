import pytest


@pytest.mark.parametrize(
    ("options", "sold", "welfare"), [((), "Storage", "175.00"), (("--network",), "Oslo-Rome", "360.00")]
)
def test_the_template_clears_as_written(truebid, tmp_path, options, sold, welfare):
    path = tmp_path / "auction.xlsx"
    assert truebid("template", path, *options).code == 0
    run = truebid("clear", path, "--json")
    result = run.json()["result"]
    assert (result["bids"], result["welfare"]) == (4, welfare) and result["sold"][sold]
    assert "warning" not in run.err


def test_a_filled_in_workbook_is_replaced_only_by_force(truebid, tmp_path):
    path = tmp_path / "auction.xlsx"
    path.write_text("mine")
    run = truebid("template", path)
    assert (run.code, path.read_text()) == (2, "mine") and "--force" in run.err
    assert truebid("template", path, "--force").code == 0
    assert path.read_bytes().startswith(b"PK")


def test_the_template_is_named_as_a_workbook(truebid, tmp_path):
    run = truebid("template", tmp_path / "auction.csv")
    assert run.code == 2 and ".xlsx" in run.err
