"""Checks that warn of a doubtful sheet, or stop it until the user has explained it."""
