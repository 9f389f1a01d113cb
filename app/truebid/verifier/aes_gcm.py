"""AES-128 (FIPS 197) in Galois/Counter Mode (NIST SP 800-38D), for keys that are already public.

Many blocks are encrypted side by side, as one string of bytes, which in Python is far quicker than one by one.
"""

TAG_SIZE = 16


def multiply(one: int, other: int) -> int:
    """The product in AES's field, GF(2^8)."""
    product = 0
    for bit in range(8):
        product ^= one * (other >> bit & 1)
        one = one << 1 ^ 0x11B * (one >> 7)
    return product


def _inverses() -> dict[int, int]:
    powers = [1]
    for _ in range(255):
        powers.append(multiply(powers[-1], 3))  # the powers of 3 are all the elements but 0
    return {0: 0} | dict(zip(powers, reversed(powers), strict=True))


def _substitute(byte: int) -> int:
    spread = INVERSES[byte]
    spread ^= spread << 1 ^ spread << 2 ^ spread << 3 ^ spread << 4
    return spread & 0xFF ^ spread >> 8 ^ 0x63


INVERSES = _inverses()
_SUBSTITUTES = bytes(map(_substitute, range(256)))
_DOUBLES = bytes(multiply(byte, 2) for byte in range(256))


def _round_keys(key: bytes) -> list[bytes]:
    words, constant = [key[start : start + 4] for start in range(0, 16, 4)], 1
    while len(words) < 44:
        word = words[-1]
        if len(words) % 4 == 0:
            word = _xor((word[1:] + word[:1]).translate(_SUBSTITUTES), bytes([constant, 0, 0, 0]))
            constant = _DOUBLES[constant]
        words.append(_xor(words[-4], word))
    return [b"".join(words[start : start + 4]) for start in range(0, 44, 4)]


def encrypt_blocks(key: bytes, blocks: bytes) -> bytes:
    """Encrypt each 16 bytes by themselves. A block is four columns of four bytes."""
    count, (first_key, *round_keys) = len(blocks) // 16, _round_keys(key)
    state = _xor(blocks, first_key * count)
    for number, round_key in enumerate(round_keys, 1):
        substituted, shifted = state.translate(_SUBSTITUTES), bytearray(len(state))
        for place in range(16):
            shifted[place::16] = substituted[5 * place % 16 :: 16]
        state = _xor(_mix_columns(bytes(shifted)) if number < 10 else bytes(shifted), round_key * count)
    return state


def _mix_columns(state: bytes) -> bytes:
    """In each column, a byte a that is followed by b, c and d becomes 2a + 3b + c + d."""
    following = _rotate_columns(state, 1)
    pairs = _xor(state, following)
    return _xor(_xor(pairs.translate(_DOUBLES), following), _rotate_columns(pairs, 2))


def _rotate_columns(state: bytes, steps: int) -> bytes:
    rotated = bytearray(len(state))
    for row in range(4):
        rotated[row::4] = state[(row + steps) % 4 :: 4]
    return bytes(rotated)


def _xor(one: bytes, other: bytes) -> bytes:
    return (int.from_bytes(one, "big") ^ int.from_bytes(other, "big")).to_bytes(len(one), "big")


def encrypt(key: bytes, nonce: bytes, text: bytes, aad: bytes = b"") -> bytes:
    """Return the ciphertext and then its tag. The nonce has 12 bytes."""
    hash_key, mask, stream = _streams(key, nonce, len(text))
    ciphertext = _xor(text, stream)
    return ciphertext + _xor(_ghash(hash_key, aad, ciphertext), mask)


def decrypt(key: bytes, nonce: bytes, sealed: bytes, aad: bytes = b"") -> bytes | None:
    """Return the text, or None if the tag is wrong."""
    ciphertext, tag = sealed[:-TAG_SIZE], sealed[-TAG_SIZE:]
    hash_key, mask, stream = _streams(key, nonce, len(ciphertext))
    return _xor(ciphertext, stream) if tag == _xor(_ghash(hash_key, aad, ciphertext), mask) else None


def _streams(key: bytes, nonce: bytes, size: int) -> tuple[bytes, bytes, bytes]:
    """Return the key of the hash, the mask of the tag, and the bytes that hide a text of this size."""
    counters = (nonce + counter.to_bytes(4, "big") for counter in range(1, 2 + (size + 15) // 16))
    encrypted = encrypt_blocks(key, bytes(16) + b"".join(counters))
    return encrypted[:16], encrypted[16:32], encrypted[32 : 32 + size]


def _ghash(hash_key: bytes, aad: bytes, ciphertext: bytes) -> bytes:
    """Evaluate the blocks as a polynomial at the key, in GF(2^128), where the first bit is the lowest power."""
    multiples = [int.from_bytes(hash_key, "big")]
    for _ in range(127):
        multiples.append(multiples[-1] >> 1 ^ (0xE1 << 120) * (multiples[-1] & 1))
    data = b"".join(part + bytes(-len(part) % 16) for part in (aad, ciphertext))
    data += b"".join((8 * len(part)).to_bytes(8, "big") for part in (aad, ciphertext))
    total = 0
    for start in range(0, len(data), 16):
        bits, total = f"{total ^ int.from_bytes(data[start : start + 16], 'big'):0128b}", 0
        for bit, multiple in zip(bits, multiples, strict=True):
            if bit == "1":
                total ^= multiple
    return total.to_bytes(16, "big")
