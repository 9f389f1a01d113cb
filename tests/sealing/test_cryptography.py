"""The product's and the verifier's cryptography, against published vectors, `cryptography` and each other."""

import json
from base64 import b64decode
from hashlib import sha256
from itertools import combinations, permutations
from pathlib import Path
from random import Random

import pytest
from cryptography.hazmat.primitives import hpke as library_hpke
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from truebid.domain.sealing import digests, hpke, keys
from truebid.domain.sealing.envelopes import Locks
from truebid.verifier import aes_gcm, envelopes
from truebid.verifier import hpke as plain_hpke
from truebid.verifier.x25519 import BASE, PRIME, x25519

VECTORS = json.loads(Path(__file__).with_name("vectors.json").read_text())
hexed = bytes.fromhex
private = X25519PrivateKey.from_private_bytes
ORDER_8 = hexed("e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800")
SMALL_ORDER = [ORDER_8, *(u.to_bytes(32, "little") for u in (0, 1, PRIME - 1, PRIME, PRIME + 1))]


def opened_by_both(locks, context, envelope, released):
    """The text that the product and the verifier agree on."""
    ours = locks.open(context, envelope, {x: private(key) for x, key in released.items()})
    seed = envelopes.seed_of(locks.keys, released, context, envelope)
    sound = seed and envelopes.has_locks_of(locks.keys, locks.quorum, context, envelope, seed)
    assert (envelopes.text_of(len(locks.keys), context, envelope, seed) if sound else None) == (ours and ours.text)
    return ours and ours.text


def test_x25519_has_the_values_of_rfc_7748():
    scalar = hexed("a546e36bf0527c9d3b16154b82465edd62144c0ac1fc5a18506a2244ba449ac4")
    point = hexed("e6db6867583030db3594c1a424b15f7c726624ec26b3353b10a903a6d0ab1c4c")
    assert x25519(scalar, point).hex() == "c3da55379de9c6908e94ea4df28d084f32eccf03491c71f754b4075577a28552"
    assert x25519(BASE, BASE).hex() == "422c8e7a6227d7bca1350b3e2bb7279f7897b87bb6854b783c60e80311ae3079"
    alice = hexed("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a")
    assert x25519(alice, BASE).hex() == "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a"


def test_x25519_agrees_with_the_library_on_any_bytes():
    random = Random(1)
    for point in [*(random.randbytes(32) for _ in range(30)), b"\xff" * 32, (PRIME + 9).to_bytes(32, "little")]:
        key = random.randbytes(32)
        assert x25519(key, point) == private(key).exchange(X25519PublicKey.from_public_bytes(point))
    assert {x25519(random.randbytes(32), point) for point in SMALL_ORDER} == {bytes(32)}


def test_aes_gcm_has_the_published_values():
    block = aes_gcm.encrypt_blocks(bytes(range(16)), hexed("00112233445566778899aabbccddeeff"))
    assert block.hex() == "69c4e0d86a7b0430d8cdb78070b4c55a"  # FIPS 197, C.1
    assert aes_gcm.encrypt(bytes(16), bytes(12), b"").hex() == "58e2fccefa7e3061367f1d57a4e7455a"  # GCM's cases 1 and 2
    sealed = aes_gcm.encrypt(bytes(16), bytes(12), bytes(16))
    assert sealed.hex() == "0388dace60b6a392f328c2b971b2fe78ab6e47d42cec13bdf53a67b21257bddf"


@pytest.mark.parametrize("size", [0, 1, 15, 16, 17, 32, 1024, 5000])
def test_aes_gcm_agrees_with_the_library_and_refuses_any_change(size):
    random = Random(size)
    key, nonce, text, aad = map(random.randbytes, (16, 12, size, size % 23))
    sealed = AESGCM(key).encrypt(nonce, text, aad)
    assert (aes_gcm.encrypt(key, nonce, text, aad), aes_gcm.decrypt(key, nonce, sealed, aad)) == (sealed, text)
    for place in (0, len(sealed) // 2, len(sealed) - 1):
        changed = sealed[:place] + bytes([sealed[place] ^ 1]) + sealed[place + 1 :]
        assert aes_gcm.decrypt(key, nonce, changed, aad) is None
    assert aes_gcm.decrypt(key, nonce, sealed[:15], aad) is None


def test_hpke_has_the_values_of_rfc_9180_a_1_1():
    info, text, aad = b"Ode on a Grecian Urn", b"Beauty is truth, truth beauty", b"Count-0"
    ephemeral = hexed("7268600d403fce431561aef583ee1613527cff655c1343f29812e66706df3234")
    key, recipient = plain_hpke.derive_key_pair(
        hexed("6db9df30aa07dd42ee5e8181afdb977e538f5e1fec8a06223f33f7013e525037")
    )
    assert key.hex() == "4612c550263fc8ad58375df3f557aac531d26850903e55a9f23f21d8534e8ac8"
    assert recipient.hex() == "3948cfe0ad1ddb695d780e59077195da6c56506b027329794ab02bca80815c4d"
    sealed = hexed(
        "37fda3567bdbd628e88668c3c8d7e97d1d1253b6d4ea6d44c150f741f1bf4431"
        "f938558b5d72f1a23810b4be2ab4f84331acc02fc97babc53a52ae8218a355a96d8770ac83d07bea87e13c512a"
    )
    assert [each.seal(recipient, info, text, ephemeral, aad) for each in (hpke, plain_hpke)] == [sealed, sealed]
    assert hpke.unseal(private(key), info, sealed, aad) == plain_hpke.unseal(key, recipient, info, sealed, aad) == text


def test_hpke_agrees_with_the_library():
    suite = library_hpke.Suite(library_hpke.KEM.X25519, library_hpke.KDF.HKDF_SHA256, library_hpke.AEAD.AES_128_GCM)
    key, info, text, ephemeral = (sha256(bytes([number])).digest() for number in range(4))
    recipient, theirs = keys.public_key(key), suite.encrypt(text, private(key).public_key(), info=info)
    assert hpke.unseal(private(key), info, theirs) == plain_hpke.unseal(key, recipient, info, theirs) == text
    for each in (hpke, plain_hpke):
        assert suite.decrypt(each.seal(recipient, info, text, ephemeral), private(key), info=info) == text


def test_a_lock_made_with_a_point_of_small_order_does_not_open():
    key = bytes(range(32))
    recipient = keys.public_key(key)
    for enc in SMALL_ORDER:
        lock = enc + aes_gcm.encrypt(*plain_hpke.key_and_nonce(bytes(32), enc, recipient, b""), bytes(32))
        assert hpke.unseal(private(key), b"", lock) is plain_hpke.unseal(key, recipient, b"", lock) is None


@pytest.mark.slow
def test_envelopes_and_releases_have_the_values_of_the_vectors():
    holders, releases = VECTORS["sealing"]["keyholders"], VECTORS["releases"]
    locks = Locks([hexed(each["key"]) for each in holders], VECTORS["sealing"]["quorum"])
    context, envelope, text = hexed(VECTORS["context"]), b64decode(VECTORS["envelope"]), VECTORS["text"].encode()
    assert locks.seal(context, hexed(VECTORS["seed"]), text) == envelope
    for quorum in permutations((1, 2, 3), 2):
        released = {x: hexed(releases[x - 1]["private_key"]) for x in quorum}
        assert opened_by_both(locks, context, envelope, released) == text.ljust(1024)
        assert opened_by_both(locks, context, b64decode(VECTORS["void_although_locks_1_and_2_open"]), released) is None
    item = digests.ListItem(digests.holder_of(VECTORS["token"]), sha256(envelope).digest())
    digest = digests.list_digest(VECTORS["auction_id"], [item])
    assert ([item.document()], digest.hex()) == (VECTORS["items"], VECTORS["list_digest"])
    for holder, release in zip(holders, releases, strict=True):
        assert keys.has_signed(hexed(holder["signing_key"]), digest, hexed(release["signature"]))


@pytest.mark.slow
@pytest.mark.parametrize(("quorum", "count"), [(1, 1), (1, 3), (3, 3), (3, 4), (6, 7), (7, 7)])
def test_any_quorum_opens_and_fewer_do_not(quorum, count):
    random = Random(count * quorum)
    secret = {x: random.randbytes(32) for x in range(1, count + 1)}
    locks, context, text = Locks([*map(keys.public_key, secret.values())], quorum), bytes(32), b"x" * 1025
    envelope = locks.seal(context, random.randbytes(32), text)
    assert locks.text_size(envelope) == 2048
    for some in combinations(secret, quorum):
        assert opened_by_both(locks, context, envelope, {x: secret[x] for x in some}) == text.ljust(2048)
    if quorum > 1:
        assert opened_by_both(locks, context, envelope, {x: secret[x] for x in range(1, quorum)}) is None


@pytest.mark.slow
def test_a_changed_cut_or_moved_envelope_is_void_for_every_quorum():
    secret = {x: bytes([x]) * 32 for x in (1, 2, 3)}
    locks = Locks([*map(keys.public_key, secret.values())], 2)
    whole = locks.seal(b"here", bytes(32), b"{}")
    changed = [whole[:at] + bytes([whole[at] ^ 0x80]) + whole[at + 1 :] for at in (0, 31, 100, 191, 239, 240, 1279)]
    for context, envelope in [
        (b"there", whole),
        *((b"here", each) for each in [*changed, whole[:-1], whole[:70], b""]),
    ]:
        for some in ((1, 2), (2, 3)):
            assert opened_by_both(locks, context, envelope, {x: secret[x] for x in some}) is None


def test_keys_that_protect_nothing_are_not_usable():
    key, signing_key = keys.public_key(bytes(32)), keys.public_signing_key(bytes(32))
    assert keys.is_usable_key(key) and keys.is_usable_signing_key(signing_key)
    assert not any(map(keys.is_usable_key, [*SMALL_ORDER, key[:31] + bytes([key[31] | 0x80])]))
    order_8 = hexed("26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05")
    others = (y.to_bytes(32, "little") for y in (0, 1, 2, PRIME - 1, PRIME + 3))
    assert not any(map(keys.is_usable_signing_key, [order_8, *others]))
