"""Ed25519 keys and signatures. A public key is 64 hexadecimal digits, and a signature 128."""

import re
from typing import TYPE_CHECKING, NamedTuple

from domain.errors import Refusal
from domain.messages import Action, Message

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey


class KeyPair(NamedTuple):
    """Both as PEM, which OpenSSL also reads."""

    private: bytes
    public: bytes


class Signed(NamedTuple):
    public_key: str
    signature: str


def new_key(passphrase: str = "") -> KeyPair:
    from cryptography.hazmat.primitives import serialization as forms
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    key = Ed25519PrivateKey.generate()
    lock = forms.BestAvailableEncryption(passphrase.encode(errors="replace")) if passphrase else forms.NoEncryption()
    public = key.public_key().public_bytes(forms.Encoding.PEM, forms.PublicFormat.SubjectPublicKeyInfo)
    return KeyPair(key.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.PKCS8, lock), public)


def sign(private_key: bytes, purpose: str, message: bytes, passphrase: str = "") -> Signed:
    """The purpose is signed too, so that a signature given for one thing cannot be shown for another."""
    key = _private_key(private_key, passphrase)
    return Signed(key.public_key().public_bytes_raw().hex(), key.sign(purpose.encode() + b"\n" + message).hex())


def is_signed(signed: Signed, purpose: str, message: bytes) -> bool:
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(signed.public_key))
        key.verify(bytes.fromhex(signed.signature), purpose.encode() + b"\n" + message)
    except (InvalidSignature, ValueError):
        return False
    return True


def public_key(given: bytes | str) -> str:
    """From a PEM file's content, or from its digits."""
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
    from cryptography.hazmat.primitives.serialization import load_pem_public_key

    content = (given.encode(errors="replace") if isinstance(given, str) else given).strip()
    if re.fullmatch(rb"[0-9a-fA-F]{64}", content):
        return content.decode().lower()
    try:
        key = load_pem_public_key(content)
    except (ValueError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise Refusal(
            Message(
                "key.not_public",
                "This is not an Ed25519 public key. Give the .pub file that {keygen} wrote.",
                keygen=Action("keygen"),
            )
        )
    return key.public_bytes_raw().hex()


def _private_key(pem: bytes, passphrase: str) -> "Ed25519PrivateKey":
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
    from cryptography.hazmat.primitives.serialization import load_pem_private_key

    locked = b"ENCRYPTED" in pem
    try:
        key = load_pem_private_key(pem, passphrase.encode(errors="replace") if locked else None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if key is None and locked:
        raise Refusal(
            Message("key.locked", "The key is locked, and the passphrase is wrong or missing. Set VWEM_KEY_PASSPHRASE.")
        )
    if not isinstance(key, Ed25519PrivateKey):
        raise Refusal(
            Message(
                "key.not_private", "This is not an Ed25519 private key. {keygen} makes one.", keygen=Action("keygen")
            )
        )
    return key
