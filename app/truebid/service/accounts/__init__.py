"""Who is calling: auctioneers, their tokens, and the keys that the service signs with."""
