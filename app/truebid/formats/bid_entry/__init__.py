"""A bid as a person enters it: named fields of text, which the console's form and the issued bid sheet both hold.

| Fields | Hold |
|---|---|
| `good-N`, `value` | One bundle: the quantity of the good at place N of the terms, and the price of it all |
| `source`, `target`, `demand`, `value` | A bid on a network |
| `lot-N-value`, `-up_to`, `-at_least` | A price for each unit of the good at place N |
| `offer-N-goods`, `-value`, `-group`, `-up_to`, `-at_least` | Any other offer |
| `limit-N-at_most`, `-goods` | A limit on the units awarded |
| `discount-N-from`, `-percent`, `-goods` | A discount on volume |

`console/static/bid-fields.js` reads and fills the same fields in the browser, and a test holds the two together.
"""

from truebid.formats.bid_entry.fields import COLUMNS, Fields, most_in_row, rows_of
from truebid.formats.bid_entry.filling import fields_of_bid
from truebid.formats.bid_entry.reading import Entered, read_fields

__all__ = ["COLUMNS", "Entered", "Fields", "fields_of_bid", "most_in_row", "read_fields", "rows_of"]
