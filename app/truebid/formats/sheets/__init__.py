"""Bid sheets: delimited text and workbooks, as people save them."""
