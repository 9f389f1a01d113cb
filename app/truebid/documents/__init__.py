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
from truebid.documents.bidders import Bidder, Bidders, CopiedAuction, CorrectedBidder, Mail, Registration, Token, Tokens
from truebid.documents.bids import Ask, Bid, Outcome, Outcomes, PlacedOffer, SealedBid
from truebid.documents.events import Event, EventData, Events
from truebid.documents.imports import (
    ImportedAuction,
    ImportProgress,
    ImportReport,
    Preview,
    PreviewedBid,
    PreviewedTerms,
)
from truebid.documents.notices import Notice, PublicKey, PublicKeys, SignedReceipt
from truebid.documents.problems import Fault, Problem
from truebid.documents.results import Certificate, Proof, ProvedBound, Record, RemovedBid, Result
from truebid.documents.webhooks import Deliveries, Delivery, NewWebhook, Webhook, Webhooks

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
    "CorrectedBidder",
    "Deliveries",
    "Delivery",
    "Event",
    "EventData",
    "Events",
    "Fault",
    "FixedTerms",
    "ImportProgress",
    "ImportReport",
    "ImportedAuction",
    "ListedGood",
    "ListedLink",
    "ListedNetwork",
    "ListedNode",
    "Mail",
    "Model",
    "NewWebhook",
    "Notice",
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
    "PublicKey",
    "PublicKeys",
    "Record",
    "Registration",
    "RemovedBid",
    "Result",
    "SealedBid",
    "SignedReceipt",
    "Token",
    "Tokens",
    "Webhook",
    "Webhooks",
]
