"""Clients for a Truebid server. docs/python.md shows their use."""

from truebid.client.clients import AsyncClient, Client
from truebid.client.errors import ReceiptMismatch, UnexpectedAnswer

__all__ = ["AsyncClient", "Client", "ReceiptMismatch", "UnexpectedAnswer"]
