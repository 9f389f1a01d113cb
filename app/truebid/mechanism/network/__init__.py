"""The mechanism for paths through a network."""
