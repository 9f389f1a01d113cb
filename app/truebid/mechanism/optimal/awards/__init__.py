"""The optimal rule with volumes, limits, discounts and award rules. `search.AwardSearch` is the way in."""
