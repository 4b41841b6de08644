"""OPC UA's certificates and keys, from PEM or DER files."""

from typing import TYPE_CHECKING

from ahasp_planner.model import InputError
from ahasp_planner.plc.config import Certificates

if TYPE_CHECKING:
    from cryptography.x509 import Certificate

LARGEST_FILE = 100_000


def read_certificate(path: str) -> "Certificate":
    """Raises `OSError` and `ValueError`."""
    from cryptography import x509

    data, encoding = read_encoded(path)
    load = x509.load_pem_x509_certificate if encoding == "pem" else x509.load_der_x509_certificate
    return load(data)


def check_certificates(files: Certificates) -> None:
    """Raises `InputError`, at the key whose file will not do."""
    from cryptography.hazmat.primitives.serialization import (
        load_der_private_key,
        load_pem_private_key,
    )

    place, what = "server_certificate_file", "a certificate"
    try:
        read_certificate(files.server_certificate_file)
        place = "certificate_file"
        own = read_certificate(files.certificate_file)
        place, what = "key_file", "a private key with no password"
        data, encoding = read_encoded(files.key_file)
        key = (load_pem_private_key if encoding == "pem" else load_der_private_key)(data, None)
    except OSError as error:
        raise InputError(f"{error.filename} cannot be read: {error.strerror}", (place,)) from None
    except (ValueError, TypeError):
        raise InputError(f"must hold {what}, as PEM or DER", (place,)) from None
    if key.public_key() != own.public_key():
        raise InputError("is not the key of certificate_file", (place,))


def read_encoded(path: str) -> tuple[bytes, str]:
    """The content, and "pem" or "der", whatever the file's name says."""
    with open(path, "rb") as file:
        data = file.read(LARGEST_FILE)
    return data, "pem" if b"-----BEGIN" in data else "der"
