"""Small files in the formats of other projects."""

CATS = """% a comment
goods 2
bids 3
dummy 1

0\t10.125\t0\t2\t#
1\t7\t1\t2\t#
2\t4\t0\t1\t#
"""

SNDLIB = """?SNDlib native format; type: network; version: 1.0
NODES (
  a ( 0.0 0.0 )
  b ( 1.0 0.0 )
  c ( 2.0 0.0 )
)
LINKS (
  ab ( a b ) 10.00 0.00 0.00 0.00 ( 40.00 1.00 )
  bc ( b c ) 0.00 0.00 0.00 0.00 ( 2.00 1.00 5.00 2.00 )
)
DEMANDS (
  near ( a b ) 1 2.50 UNLIMITED
  far ( a c ) 1 4.00 UNLIMITED
  wide ( a c ) 1 6.00 UNLIMITED
)
"""
