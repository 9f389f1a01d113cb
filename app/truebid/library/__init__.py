"""Clearing, verifying and packing with no server. Each loads what it needs when it is first called."""

from truebid.library.clearing import ClearedRecord, FileWarning, clear
from truebid.library.comparing import compare
from truebid.library.packing import pack
from truebid.library.verifying import Verification, verify

__all__ = ["ClearedRecord", "FileWarning", "Verification", "clear", "compare", "pack", "verify"]
