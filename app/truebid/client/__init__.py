"""Clients for a Truebid server. docs/python.md shows their use."""

from truebid.client.clients import AsyncClient, Client
from truebid.client.errors import ReceiptMismatch, UnexpectedAnswer
from truebid.client.keyholders import KeyFile

__all__ = ["AsyncClient", "Client", "KeyFile", "ReceiptMismatch", "UnexpectedAnswer"]
