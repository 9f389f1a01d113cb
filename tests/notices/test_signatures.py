"""The verifier's Ed25519 against RFC 8032, and the service's JWS against RFC 8037."""

import random

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from truebid.domain.signing import jwk, read_private_key, sign
from truebid.refusals import Invalid
from truebid.verifier.ed25519 import ORDER, PRIME, decode, is_signature
from truebid.verifier.jws import Signature, decoded

# Section 7.1 of RFC 8032: the public key, the message and the signature.
VECTORS = [
    (
        "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a",
        "",
        "e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155"
        "5fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b",
    ),
    (
        "3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c",
        "72",
        "92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da"
        "085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00",
    ),
    (
        "fc51cd8e6218a1a38da47ed00230f0580816ed13ba3303ac5deb911548908025",
        "af82",
        "6291d657deec24024827e69c3abe01a30ce548a284743a445e3680d7db5ac3ac"
        "18ff9b538d16f290ae67f760984dc6594a7c15e9716ed28dc027beceea1ec40a",
    ),
    (
        "ec172b93ad5e563bf4932c70e1245034c35467ef2efd4d64ebf819683467e2bf",
        "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a"
        "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f",
        "dc2a4459e7369633a52b1bf277839a00201009a3efbf3ecb69bea2186c26b589"
        "09351fc9ac90b3ecfdfbc7c66431e0303dca179c138ac17ad9bef1177331a704",
    ),
]
# Appendix A of RFC 8037, which uses the first of those keys.
SEED = "nWGxne_9WmC6hEr0kuwsxERJxWl7MmkZcDusAxyuf2A"
THUMBPRINT = "kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k"


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector[0][:8])
def test_the_published_signatures_hold_and_no_neighbour_of_them(vector):
    key, message, signature = map(bytes.fromhex, vector)
    assert is_signature(signature, message, key)
    assert not is_signature(signature, message + b"\0", key)
    assert not is_signature(signature + b"\0", message, key)
    same_modulo_the_order = (int.from_bytes(signature[32:], "little") + ORDER).to_bytes(32, "little")
    assert not is_signature(signature[:32] + same_modulo_the_order, message, key)


def test_it_agrees_with_openssl_and_refuses_a_flipped_bit():
    chance = random.Random(1)
    for _ in range(6):
        key, message = Ed25519PrivateKey.from_private_bytes(chance.randbytes(32)), chance.randbytes(100)
        both = key.sign(message) + key.public_key().public_bytes_raw()
        assert is_signature(both[:64], message, both[64:])
        flipped = (int.from_bytes(both) ^ 1 << chance.randrange(768)).to_bytes(96)
        assert not is_signature(flipped[:64], message, flipped[64:])


def test_a_key_that_would_sign_anything_and_a_second_spelling_of_a_point_are_refused():
    neutral = (1).to_bytes(32, "little")
    assert not is_signature(neutral + bytes(32), b"anything", neutral)
    assert decode((PRIME + 1).to_bytes(32, "little")) is None
    assert decode((1 + 2**255).to_bytes(32, "little")) is None


def test_a_key_is_read_in_each_form_and_named_by_its_thumbprint():
    key = read_private_key(SEED, "KEY")
    public = key.public_key().public_bytes_raw()
    assert public.hex() == VECTORS[0][0] and jwk(public)["kid"] == THUMBPRINT
    signature = Signature(sign(key, {"a": "é"}))
    assert signature.key_id == THUMBPRINT and not list(signature.faults({"a": "é"}))
    pem = key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    for text in (decoded(SEED).hex(), SEED.replace("_", "/") + "=\n", pem.decode(), pem.decode().replace("\n", "\\n")):
        assert read_private_key(text, "KEY").public_key() == key.public_key()
    for text in (SEED[:-4], "é" * 64, "-----BEGIN PRIVATE KEY-----"):
        with pytest.raises(Invalid, match=r"^KEY: Give an Ed25519"):
            read_private_key(text, "KEY")
