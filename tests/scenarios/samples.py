"""Auctions whose scenarios were worked out by hand."""

# At most one winner: Alder takes both lots for 150, and saves 50 of the ceilings, where Birch alone would save 45.
TENDER = {
    "title": "Haulage",
    "currency": "EUR",
    "direction": "buy",
    "decimals": 0,
    "payments": "bid",
    "award_rules": {"max_winners": 1},
    "goods": [{"name": "North", "supply": 10, "reserve": "10"}, {"name": "South", "supply": 10, "reserve": "10"}],
    "bids": [
        {
            "bidder": "Alder",
            "offers": [
                {"bundle": ["North"], "value": "6", "up_to": 10},
                {"bundle": ["South"], "value": "9", "up_to": 10},
            ],
        },
        {"bidder": "=Birch", "offers": [{"bundle": ["South"], "value": "5", "up_to": 9}]},
    ],
}

# The square root lets the large job win for 70, although ten small ones offer 100.
HOURS = {
    "title": "Compute hours",
    "decimals": 0,
    "goods": [{"name": "Hours", "supply": 10}],
    "bids": [
        {"bidder": "Large", "bundle": {"Hours": 10}, "value": "70"},
        *({"bidder": f"Small {n}", "bundle": {"Hours": 1}, "value": "10"} for n in range(10)),
    ],
}
