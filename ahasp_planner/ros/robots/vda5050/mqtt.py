"""A connection to the broker that comes back by itself, on paho-mqtt 1.6 or 2."""

import secrets
import socket
import ssl
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ahasp_planner.formats.files import reason
from ahasp_planner.model import InputError
from ahasp_planner.vda5050.config import Broker, Tls

RETRY_PERIODS = 1, 4  # the first and the longest, in seconds


class Connection:
    """The callbacks come on its own thread. `on_change` gets why it is down, or nothing."""

    def __init__(
        self,
        broker: Broker,
        topics: Mapping[str, int],  # each with its QoS
        on_message: Callable[[str, bytes, bool], object],
        on_change: Callable[[str], object],
        extras: Sequence[str] = (),  # more topics, which the broker is free to refuse
    ) -> None:
        try:
            from paho.mqtt import client as mqtt
        except ImportError:
            raise InputError("needs paho-mqtt: install ahasp_planner's [vda5050] extra") from None
        self._broker, self._topics, self._on_change = broker, topics, on_change
        self._extras = [(topic, 0) for topic in extras]
        self._mqtt: Any = mqtt
        self._is_refused = False
        versions = getattr(mqtt, "CallbackAPIVersion", None)
        client = self._client = self._mqtt.Client(
            *([versions.VERSION2] if versions else []),
            client_id=broker.client_id or f"ahasp{secrets.token_hex(8)}",
        )
        if broker.username:
            client.username_pw_set(broker.username, broker.password or None)
        if broker.tls:
            client.tls_set_context(_context(broker.tls))
        client.reconnect_delay_set(*RETRY_PERIODS)
        client.on_socket_open = _send_at_once
        client.on_connect = self._on_connect
        client.on_connect_fail = self._on_failure
        client.on_subscribe = self._on_subscribe
        client.on_disconnect = self._on_disconnect
        client.on_message = lambda _, __, got: on_message(got.topic, got.payload, bool(got.retain))

    def open(self) -> None:
        self._client.connect_async(self._broker.host, self._broker.port, self._broker.keepalive)
        self._client.loop_start()

    def publish(self, topic: str, payload: bytes, retain: bool = False) -> None:
        """At QoS 0, as the standard has it: nothing stale is kept for a later connection."""
        self._client.publish(topic, payload, retain=retain)

    def close(self) -> None:
        self._client.on_disconnect = self._client.on_message = None
        self._client.disconnect()
        self._client.loop_stop()

    def _on_connect(self, client: Any, _: object, __: object, code: Any, *___: object) -> None:
        self._is_refused = code != 0
        if self._is_refused:
            cause = self._mqtt.connack_string(code) if isinstance(code, int) else code
            self._on_change(f"it refuses the connection: {cause}")
        else:
            client.subscribe([*self._topics.items(), *self._extras])

    def _on_subscribe(self, _: object, __: object, ___: int, codes: Any, *____: object) -> None:
        granted = [getattr(code, "value", code) < 0x80 for code in codes]
        refused = [topic for topic, ok in zip(self._topics, granted, strict=False) if not ok]
        self._on_change(f"it refuses a subscription to {refused[0]}" if refused else "")

    def _on_failure(self, *_: object) -> None:
        error = sys.exc_info()[1]  # paho calls this while it handles the error
        self._on_change(reason(error) if isinstance(error, Exception) else "it does not answer")

    def _on_disconnect(self, *_: object) -> None:
        if not self._is_refused:
            self._on_change("the connection has ended")


def _send_at_once(_: object, __: object, connection: socket.socket) -> None:
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _context(tls: Tls) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=tls.ca_file)
        if tls.cert_file:
            # With no password given, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(tls.cert_file, tls.key_file, password="")
    except OSError as error:
        cause = f"needs certificates and an unencrypted key in PEM form: {reason(error)}"
        raise InputError(cause, ("broker", "tls")) from None
    return context
