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
    """A certificate with its private key."""

    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    def save(self, path: Path) -> None:
        """Write both in one file, so that they can never be out of step."""
        key = self.key.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        write_whole(path, key + self.certificate.public_bytes(serialization.Encoding.PEM))

    @classmethod
    def load(cls, path: Path) -> "Signed | None":
        try:
            pem = path.read_bytes()
            key = serialization.load_pem_private_key(pem, password=None)
            certificate = x509.load_pem_x509_certificate(pem)
        except (OSError, ValueError):
            return None
        return cls(key, certificate) if isinstance(key, ec.EllipticCurvePrivateKey) else None

    def lasts(self, now: datetime) -> bool:
        """Whether it is valid now, and not yet due for renewal."""
        return self.certificate.not_valid_before_utc <= now < self.certificate.not_valid_after_utc - RENEW_BEFORE

    def hosts(self) -> set[str]:
        """The names and addresses that a server's certificate is for, or that an authority may vouch for."""
        names: list[x509.GeneralName] = []
        for extension in self.certificate.extensions:
            if isinstance(extension.value, x509.SubjectAlternativeName):
                names.extend(extension.value)
            elif isinstance(extension.value, x509.NameConstraints) and extension.value.permitted_subtrees:
                names.extend(extension.value.permitted_subtrees)
        # An authority holds each address as a network of one, such as 192.168.1.20/32.
        return {str(name.value).partition("/")[0] for name in names}


def _key_usage(is_authority: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=not is_authority,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=is_authority,
        crl_sign=is_authority,
        encipher_only=False,
        decipher_only=False,
    )


def _sign(
    title: str,
    now: datetime,
    lasts: timedelta,
    issuer: Signed | None,
    hosts: x509.NameConstraints | x509.SubjectAlternativeName,
) -> Signed:
    """A new key and its certificate. With no issuer it is an authority, which signs itself."""
    is_authority = issuer is None
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, title)])
    signer = issuer.key if issuer else key
    builder = (
        x509.CertificateBuilder(
            issuer_name=issuer.certificate.subject if issuer else subject,
            subject_name=subject,
            public_key=key.public_key(),
            serial_number=x509.random_serial_number(),
            not_valid_before=(now - timedelta(days=1)).replace(tzinfo=None),
            not_valid_after=(now + lasts).replace(tzinfo=None),
        )
        .add_extension(x509.BasicConstraints(ca=is_authority, path_length=0 if is_authority else None), critical=True)
        .add_extension(_key_usage(is_authority), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), critical=False)
        .add_extension(hosts, critical=is_authority)  # a device that cannot enforce the limits must not trust it
    )
    return Signed(key, builder.sign(signer, hashes.SHA256()))


def _new_authority(hosts: set[str], now: datetime) -> Signed:
    permitted = [
        x509.IPAddress(ipaddress.ip_network(host)) if network.is_address(host) else x509.DNSName(host)
        for host in sorted(hosts)
    ]
    constraints = x509.NameConstraints(permitted_subtrees=permitted, excluded_subtrees=None)
    return _sign(f"soilapp local authority {now:%Y-%m-%d %H%M}", now, AUTHORITY_LASTS, issuer=None, hosts=constraints)


def issue(authority: Signed, hosts: set[str], now: datetime) -> Signed:
    """A server's certificate for these hosts, signed by the authority."""
    names = [
        x509.IPAddress(ipaddress.ip_address(host)) if network.is_address(host) else x509.DNSName(host)
        for host in sorted(hosts)
    ]
    return _sign("soilapp server", now, CERTIFICATE_LASTS, issuer=authority, hosts=x509.SubjectAlternativeName(names))


def authority_in(folder: Path) -> Signed | None:
    return Signed.load(folder / "authority.pem")


def ensure(folder: Path, hosts: list[str], now: datetime) -> Path:
    """The file with a current key and certificate. The first host is the one that devices use.

    Every device must trust a new authority afresh, so the old one is kept for as long as it covers that host.
    """
    wanted = {*hosts, "localhost", "127.0.0.1"}  # with a name and an address, both kinds are constrained
    path = folder / "server.pem"
    authority = authority_in(folder)
    if not authority or not authority.lasts(now) or hosts[0] not in authority.hosts():
        authority = _new_authority(wanted, now)
        path.unlink(missing_ok=True)
        authority.save(folder / "authority.pem")
    covered = wanted & authority.hosts()
    server = Signed.load(path)
    if not server or not server.lasts(now) or not covered.issubset(server.hosts()):
        issue(authority, covered, now).save(path)
    return path


def public_certificate(authority: Signed) -> bytes:
    return authority.certificate.public_bytes(serialization.Encoding.DER)


def fingerprint(authority: Signed) -> str:
    return authority.certificate.fingerprint(hashes.SHA256()).hex(" ").upper()
