"""The one description of each document. The server, its OpenAPI document, the client and the library share them."""

from truebid.documents.auctions import (
    Auction,
    Auctions,
    ClearingProgress,
    FixedTerms,
    ListedGood,
    ListedLink,
    ListedNetwork,
    ListedNode,
)
from truebid.documents.base import Model, Page
from truebid.documents.bidders import Bidder, Bidders, CopiedAuction, Registration, Token, Tokens
from truebid.documents.bids import Ask, Bid, Outcome, Outcomes, PlacedOffer, SealedBid
from truebid.documents.imports import ImportedAuction, ImportReport, Preview, PreviewedBid, PreviewedTerms
from truebid.documents.problems import Fault, Problem
from truebid.documents.results import Certificate, Proof, ProvedBound, Record, RemovedBid, Result

__all__ = [
    "Ask",
    "Auction",
    "Auctions",
    "Bid",
    "Bidder",
    "Bidders",
    "Certificate",
    "ClearingProgress",
    "CopiedAuction",
    "Fault",
    "FixedTerms",
    "ImportReport",
    "ImportedAuction",
    "ListedGood",
    "ListedLink",
    "ListedNetwork",
    "ListedNode",
    "Model",
    "Outcome",
    "Outcomes",
    "Page",
    "PlacedOffer",
    "Preview",
    "PreviewedBid",
    "PreviewedTerms",
    "Problem",
    "Proof",
    "ProvedBound",
    "Record",
    "Registration",
    "RemovedBid",
    "Result",
    "SealedBid",
    "Token",
    "Tokens",
]
