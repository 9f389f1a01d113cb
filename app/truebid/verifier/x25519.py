"""The key exchange of RFC 7748. It meets only keys that are already public, so it need not hide its timing."""

PRIME = 2**255 - 19
BASE = (9).to_bytes(32, "little")

_A24 = (486662 - 2) // 4
_LOW_BITS = 2**255 - 1


def x25519(private_key: bytes, point: bytes) -> bytes:
    """Multiply a point by a private key, with Montgomery's ladder. A point of small order gives zeros."""
    scalar = int.from_bytes(private_key, "little") & (2**254 - 8) | 2**254
    u = int.from_bytes(point, "little") & _LOW_BITS
    x, z, next_x, next_z = 1, 0, u, 1  # n times the point and n + 1 times it, as fractions, for the bits read so far
    for bit in f"{scalar:b}":
        if bit == "1":
            x, z, next_x, next_z = next_x, next_z, x, z
        plus, minus = x + z, x - z
        one, other = (next_x - next_z) * plus % PRIME, (next_x + next_z) * minus % PRIME
        next_x, next_z = (one + other) ** 2 % PRIME, (one - other) ** 2 * u % PRIME
        plus, minus = plus * plus % PRIME, minus * minus % PRIME
        x, z = plus * minus % PRIME, (plus - minus) * (plus + _A24 * (plus - minus)) % PRIME
        if bit == "1":
            x, z, next_x, next_z = next_x, next_z, x, z
    return (x * pow(z, -1, PRIME) % PRIME if z else 0).to_bytes(32, "little")
