"""A local certificate authority that can vouch for this server's own names and addresses, and for nothing else."""

import ipaddress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from soilapp.hosting import network
from soilapp.store.folder import write_whole

AUTHORITY_LASTS = timedelta(days=20 * 365)
CERTIFICATE_LASTS = timedelta(days=365)  # Apple's devices refuse long ones
RENEW_BEFORE = timedelta(days=60)


@dataclass(frozen=True)
class Signed:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    def save(self, path: Path) -> None:
        """Both in one file, so that they can never be out of step."""
        key = self.key.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        write_whole(path, key + self.certificate.public_bytes(serialization.Encoding.PEM))

    @classmethod
    def load(cls, path: Path) -> "Signed | None":
        try:
            pem = path.read_bytes()
            key, certificate = serialization.load_pem_private_key(pem, None), x509.load_pem_x509_certificate(pem)
        except (OSError, ValueError):
            return None
        return cls(key, certificate) if isinstance(key, ec.EllipticCurvePrivateKey) else None

    def lasts(self, now: datetime) -> bool:
        return self.certificate.not_valid_before_utc <= now < self.certificate.not_valid_after_utc - RENEW_BEFORE

    def hosts(self) -> set[str]:
        extensions = [extension.value for extension in self.certificate.extensions]
        names = [name for e in extensions if isinstance(e, x509.SubjectAlternativeName) for name in e]
        names += [
            name for e in extensions if isinstance(e, x509.NameConstraints) for name in e.permitted_subtrees or ()
        ]
        return {str(name.value).partition("/")[0] for name in names}


def _usage(authority: bool) -> x509.KeyUsage:
    return x509.KeyUsage(not authority, False, False, False, False, authority, authority, False, False)


def _sign(
    title: str, now: datetime, lasts: timedelta, issuer: Signed | None, *extensions: tuple[x509.ExtensionType, bool]
) -> Signed:
    key, subject = ec.generate_private_key(ec.SECP256R1()), x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, title)])
    signer = issuer.key if issuer else key
    builder = x509.CertificateBuilder(
        issuer.certificate.subject if issuer else subject, subject, key.public_key(), x509.random_serial_number(),
        (now - timedelta(days=1)).replace(tzinfo=None), (now + lasts).replace(tzinfo=None),
    )  # fmt: skip
    for extension, critical in (
        (x509.BasicConstraints(ca=not issuer, path_length=None if issuer else 0), True),
        (_usage(authority=not issuer), True),
        (x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), False),
        (x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False),
        (x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), False),
        *extensions,
    ):
        builder = builder.add_extension(extension, critical)
    return Signed(key, builder.sign(signer, hashes.SHA256()))


def _new_authority(hosts: set[str], now: datetime) -> Signed:
    permitted = [
        x509.IPAddress(ipaddress.ip_network(host)) if network.is_address(host) else x509.DNSName(host)
        for host in sorted(hosts)
    ]
    return _sign(
        f"soilapp local authority {now:%Y-%m-%d %H%M}",
        now,
        AUTHORITY_LASTS,
        None,
        (x509.NameConstraints(permitted, None), True),
    )


def issue(authority: Signed, hosts: set[str], now: datetime) -> Signed:
    names = [
        x509.IPAddress(ipaddress.ip_address(host)) if network.is_address(host) else x509.DNSName(host)
        for host in sorted(hosts)
    ]
    return _sign("soilapp server", now, CERTIFICATE_LASTS, authority, (x509.SubjectAlternativeName(names), False))


def authority_in(folder: Path) -> Signed | None:
    return Signed.load(folder / "authority.pem")


def ensure(folder: Path, hosts: list[str], now: datetime) -> Path:
    """The file with a current key and certificate. The first host is the one that devices use.

    Every device must trust a new authority afresh, so the old one is kept for as long as it covers that host.
    """
    wanted = {*hosts, "localhost", "127.0.0.1"}  # with a name and an address, both kinds are constrained
    authority, path = authority_in(folder), folder / "server.pem"
    if not authority or not authority.lasts(now) or hosts[0] not in authority.hosts():
        authority = _new_authority(wanted, now)
        path.unlink(missing_ok=True)
        authority.save(folder / "authority.pem")
    server, covered = Signed.load(path), wanted & authority.hosts()
    if not server or not server.lasts(now) or not covered <= server.hosts():
        issue(authority, covered, now).save(path)
    return path


def public_certificate(authority: Signed) -> bytes:
    return authority.certificate.public_bytes(serialization.Encoding.DER)


def fingerprint(authority: Signed) -> str:
    return authority.certificate.fingerprint(hashes.SHA256()).hex(" ").upper()
