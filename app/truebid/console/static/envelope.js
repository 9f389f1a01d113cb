// Seals and reads envelopes, and handles a keyholder's keys, with WebCrypto. docs/sealing.md specifies the bytes.

const LOCK_SIZE = 80;
const PADDING = 1024;

export const utf8 = (text) => new TextEncoder().encode(text);
export const toHex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
export const fromHex = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
export const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
export const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
export const randomKey = () => crypto.getRandomValues(new Uint8Array(32));
export const sha256 = async (bytes) => new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));

/** The hash of a list of strings and lists, for which JSON.stringify writes canonical JSON. */
export const labeledHash = (...items) => sha256(utf8(JSON.stringify(items)));
export const shortForm = (digest) => toHex(digest.slice(0, 16)).match(/..../g).join("-");

function join(...parts) {
  const pieces = parts.map((part) => (typeof part === "string" ? utf8(part) : part));
  const joined = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  pieces.reduce((start, piece) => (joined.set(piece, start), start + piece.length), 0);
  return joined;
}

async function hmac(key, data) {
  // WebCrypto refuses an empty key. HMAC pads its key with zeros, so zeros are the same key.
  const bytes = key.length ? key : new Uint8Array(32);
  const imported = await crypto.subtle.importKey("raw", bytes, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  return new Uint8Array(await crypto.subtle.sign("HMAC", imported, data));
}

const expand = async (key, info, size) => (await hmac(key, join(info, [1]))).slice(0, size);

async function aesGcm(operation, key, iv, data) {
  const imported = await crypto.subtle.importKey("raw", key, "AES-GCM", false, [operation]);
  return new Uint8Array(await crypto.subtle[operation]({ name: "AES-GCM", iv }, imported, data));
}

/** WebCrypto takes a private key only as PKCS #8, which is its 32 bytes after a fixed header (RFC 8410). */
function importPrivate(name, bytes, use) {
  const header = fromHex(`302e020100300506032b65${name === "X25519" ? "6e" : "70"}04220420`);
  return crypto.subtle.importKey("pkcs8", join(header, bytes), name, true, [use]);
}

async function x25519(privateKey, point) {
  const other = await crypto.subtle.importKey("raw", point, "X25519", true, []);
  const own = await importPrivate("X25519", privateKey, "deriveBits");
  const shared = new Uint8Array(await crypto.subtle.deriveBits({ name: "X25519", public: other }, own, 256));
  if (!shared.some(Boolean)) throw new Error("A keyholder's key is not usable.");
  return shared;
}

export const publicKey = (privateKey) => x25519(privateKey, join([9], new Uint8Array(31)));

export async function publicSigningKey(privateKey) {
  const { x } = await crypto.subtle.exportKey("jwk", await importPrivate("Ed25519", privateKey, "sign"));
  return fromBase64(x.replaceAll("-", "+").replaceAll("_", "/"));
}

export async function sign(privateKey, digest) {
  return new Uint8Array(await crypto.subtle.sign("Ed25519", await importPrivate("Ed25519", privateKey, "sign"), digest));
}

export async function hasSigned(signingKey, digest, signature) {
  const key = await crypto.subtle.importKey("raw", signingKey, "Ed25519", false, ["verify"]);
  return crypto.subtle.verify("Ed25519", key, signature, digest);
}

/** Whether this browser, on this connection, can do what one of the functions above needs. */
export async function supports(operation) {
  try {
    return Boolean(await operation(randomKey()));
  } catch {
    return false;
  }
}

// RFC 9180's single-shot base mode, with DHKEM(X25519, HKDF-SHA256), HKDF-SHA256 and AES-128-GCM.
const KEM = join("HPKE-v1", "KEM", [0, 0x20]);
const SUITE = join("HPKE-v1", "HPKE", [0, 0x20, 0, 1, 0, 1]);
const labeledExtract = (suite, salt, label, material) => hmac(salt, join(suite, label, material));
const labeledExpand = (suite, key, label, info, size) => expand(key, join([0, size], suite, label, info), size);

async function lock(recipient, info, text, ephemeralMaterial) {
  const ephemeral = await labeledExpand(KEM, await labeledExtract(KEM, [], "dkp_prk", ephemeralMaterial), "sk", [], 32);
  const enc = await publicKey(ephemeral);
  const extracted = await labeledExtract(KEM, [], "eae_prk", await x25519(ephemeral, recipient));
  const shared = await labeledExpand(KEM, extracted, "shared_secret", join(enc, recipient), 32);
  const noPsk = await labeledExtract(SUITE, [], "psk_id_hash", []);
  const context = join([0], noPsk, await labeledExtract(SUITE, [], "info_hash", info));
  const secret = await labeledExtract(SUITE, shared, "secret", []);
  const key = await labeledExpand(SUITE, secret, "key", context, 16);
  return join(enc, await aesGcm("encrypt", key, await labeledExpand(SUITE, secret, "base_nonce", context, 12), text));
}

/** The product in AES's field, GF(2^8). */
function multiply(element, factor) {
  let product = 0;
  for (let bit = 0; bit < 8; bit++) {
    product ^= element * ((factor >> bit) & 1);
    element = (element << 1) ^ (0x11b * (element >> 7));
  }
  return product;
}

const shareAt = (coefficients, x) =>
  coefficients.reduceRight((total, next) => total.map((byte, place) => multiply(byte, x) ^ next[place]));

const derive = async (context, seed, label, size = 32) => expand(await hmac(context, seed), label, size);

/** Seal a text for the term `sealing`. The seed must be random, and must never seal another text. */
export async function seal(sealing, context, seed, text) {
  const coefficients = [seed];
  for (let power = 1; power < sealing.quorum; power++) {
    coefficients.push(await derive(context, seed, `coefficient ${power}`));
  }
  const locks = await Promise.all(
    sealing.keyholders.map(async ({ key }, place) => {
      const ephemeral = await derive(context, seed, `ephemeral ${place + 1}`);
      return lock(fromHex(key), context, shareAt(coefficients, place + 1), ephemeral);
    }),
  );
  const bytes = utf8(text);
  const padded = new Uint8Array(Math.ceil(bytes.length / PADDING) * PADDING).fill(0x20);
  padded.set(bytes);
  return join(...locks, await aesGcm("encrypt", await derive(context, seed, "body", 16), new Uint8Array(12), padded));
}

/** Read one's own envelope with its seed. Rejects unless sealing it again gives the same bytes. */
export async function read(sealing, context, seed, envelope) {
  const body = envelope.slice(LOCK_SIZE * sealing.keyholders.length);
  const text = await aesGcm("decrypt", await derive(context, seed, "body", 16), new Uint8Array(12), body);
  const padded = new TextDecoder("utf-8", { ignoreBOM: true }).decode(text);
  if (toHex(await seal(sealing, context, seed, padded)) !== toHex(envelope)) throw new Error("This envelope is void.");
  return padded.trim();
}
