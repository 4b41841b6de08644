"""OPC UA, through asyncua."""

import asyncio
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import cast

from asyncua import Client, Node, ua
from asyncua.crypto import security_policies
from asyncua.crypto.uacrypto import CertProperties
from cryptography import x509

from ahasp_planner.plc.certificates import read_certificate, read_encoded
from ahasp_planner.plc.config import Address, Certificates, OpcUa
from ahasp_planner.plc.link import Lost, Refused, Values

SESSION_TIMEOUT = 30_000  # ms. A PLC has few sessions, and keeps a dead bridge's for this long
_HIGHEST = {"Boolean": 1, "SByte": 127, "Byte": 255}  # the wider types hold all that is written

logging.getLogger("asyncua").setLevel(logging.CRITICAL)  # it would log each new attempt


class OpcUaLink:
    def __init__(self, server: OpcUa, timeout: float) -> None:
        self._server, self._timeout = server, timeout
        self._client = Client(server.url, timeout, watchdog_intervall=timeout)
        self._client.name = self._client.description = "ahasp_planner"
        self._client.session_timeout = SESSION_TIMEOUT
        self._namespaces: list[str] = []
        self._types: dict[Address, ua.VariantType] = {}
        self._longest_read = sys.maxsize

    async def open(self) -> None:
        if self._server.username:
            self._client.set_user(self._server.username)
            self._client.set_password(self._server.password)
        with self._losing():
            if self._server.certificates:
                await self._secure(self._server.certificates)
            await self._client.connect()
            self._namespaces = await self._client.get_namespace_array()

    async def read(self, addresses: Sequence[Address]) -> Values:
        values: dict[Address, int | Refused] = {}
        nodes = {}
        for address in addresses:
            try:
                nodes[address] = self._client.get_node(node_id(address, self._namespaces))
            except Refused as refusal:
                values[address] = refusal
        with self._losing():
            results = await self._read_all(list(nodes.values()))
            for address, result in zip(nodes, results, strict=True):
                values[address] = self._value(address, result)
        return values

    async def write(self, address: Address, value: int) -> None:
        kind = self._types[address]
        variant = ua.Variant(bool(value) if kind is ua.VariantType.Boolean else int(value), kind)
        if value > _HIGHEST.get(kind.name, value):
            raise Refused(f"a {kind.name} cannot hold {value}")
        with self._losing():  # with no time stamps, which PLCs refuse to have written
            (status,) = await self._client.uaclient.write_attributes(
                [node_id(address, self._namespaces)], [ua.DataValue(variant)], ua.AttributeIds.Value
            )
        if not status.is_good():
            raise Refused(status.name)

    async def close(self) -> None:
        try:
            with suppress(Exception):  # it is given up either way
                await asyncio.wait_for(self._client.disconnect(), self._timeout)
        finally:
            self._client.disconnect_socket()

    async def _read_all(self, nodes: list[Node]) -> list[ua.DataValue]:
        """In parts, if the server has a limit. It need not say which, so that is found out."""
        results: list[ua.DataValue] = []
        while part := nodes[: self._longest_read]:
            try:
                results += await self._client.read_attributes(part)
                nodes = nodes[len(part) :]
            except ua.uaerrors.BadTooManyOperations:
                if len(part) == 1:
                    raise
                self._longest_read = len(part) // 2
        return results

    async def _secure(self, files: Certificates) -> None:
        own = read_certificate(files.certificate_file)
        with suppress(x509.ExtensionNotFound, IndexError):  # servers compare these two names
            names = own.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
            self._client.application_uri = names.get_values_for_type(
                x509.UniformResourceIdentifier
            )[0]
        certificate, key, trusted = (CertProperties(*read_encoded(path)) for path in files)
        policy = getattr(security_policies, f"SecurityPolicy{self._server.policy}")
        await self._client.set_security(policy, certificate, key, server_certificate=trusted)

    def _value(self, address: Address, result: ua.DataValue) -> int | Refused:
        if result.StatusCode is not None and not result.StatusCode.is_good():
            return Refused(result.StatusCode.name)
        if result.Value is None or not isinstance(result.Value.Value, int):
            return Refused("it holds neither a Boolean nor a whole number")
        self._types[address] = result.Value.VariantType
        return result.Value.Value

    @contextmanager
    def _losing(self) -> Iterator[None]:
        """asyncua lets all kinds of error through, from sockets, parsing and cryptography."""
        try:
            yield
        except (asyncio.TimeoutError, TimeoutError):
            raise Lost(f"no answer within {self._timeout:g} s") from None
        except OSError:
            raise Lost("no connection") from None
        except Exception as error:
            raise Lost(str(error) or type(error).__name__) from None


def node_id(address: Address, namespaces: list[str]) -> ua.NodeId:
    """Raises `Refused`. A name may hold semicolons, at which asyncua's own parser would cut it."""
    text = cast(str, address)
    if text.startswith("nsu="):
        uri, _, name = text.removeprefix("nsu=").partition(";")
        if uri not in namespaces:
            raise Refused(f"the server has no namespace {uri}")
        text = f"ns={namespaces.index(uri)};{name}"
    namespace, _, name = text.partition(";") if text.startswith("ns=") else ("ns=0", "", text)
    if name.startswith("s="):
        return ua.NodeId(ua.String(name[2:]), ua.Int16(int(namespace[3:])), ua.NodeIdType.String)
    try:
        return ua.NodeId.from_string(text)
    except ua.UaError:
        raise Refused("it is no node id") from None
