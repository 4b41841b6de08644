"""Who may watch, and who may give orders."""

import hmac
import ipaddress
import os
import re
import socket
from collections.abc import Iterable
from dataclasses import dataclass, field

from ahasp_planner.console.refusal import Refusal
from ahasp_planner.formats.files import read_text
from ahasp_planner.model import InputError

TOKEN, WATCH_TOKEN = "AHASP_TOKEN", "AHASP_WATCH_TOKEN"  # environment variables
_HOST = re.compile(r"(?:\[(?P<six>[0-9a-f:.]+)\]|(?P<name>[\w.-]+?)\.?)(?P<port>:\d{1,5})?")


@dataclass(frozen=True)
class Access:
    """Where the console listens, the further host `names` it answers to, and its tokens."""

    address: str = "127.0.0.1"
    port: int = 8080
    names: tuple[str, ...] = ()
    token: str = field(default="", repr=False)
    watch_token: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        for name in self.names:
            if not (found := _HOST.fullmatch(name.lower())) or found["port"]:
                raise InputError(f"{name!r} is not a host name: give it without scheme or port")
        for what, token in (("token", self.token), ("watch token", self.watch_token)):
            if token and not re.fullmatch(r"[!-~]{16,512}", token):
                raise InputError(f"the {what} must be 16 to 512 ASCII characters, with no space")
        if self.token and self.token == self.watch_token:
            raise InputError("the watch token must differ from the token")
        if not self.token and (cause := self._needs_token()):
            raise InputError(f"{cause} needs a token: name a file that holds one, or set {TOKEN}")

    @classmethod
    def read(
        cls, address: str, port: int, names: Iterable[str], token_file: str, watch_token_file: str
    ) -> "Access":
        """Tokens come from files or the environment, since every user can see a command line."""
        tokens = _token(token_file, TOKEN), _token(watch_token_file, WATCH_TOKEN)
        return cls(address, port, tuple(names), *tokens)

    def check_host(self, header: str, reached: str) -> None:
        """A foreign name could be one that its owner has pointed at us, to get a page in here.

        `reached` is the address of ours that the client has connected to.
        """
        name = _name(header)
        ours = {reached, self.address.lower(), *map(_name, self.names)}
        if not _is_local(self.address):
            ours.add(socket.gethostname().lower())
        if not name or not (name in ours or _is_local(name)):
            cause = f"this console does not answer to {header[:100]!r}; --allow-host adds a name"
            raise Refusal("FOREIGN_HOST", cause)

    def may_order(self, authorization: str) -> bool:
        """Whether the header's token may do more than watch. Refuses if it may not even that."""
        if not self.token:
            return True
        scheme, _, given = authorization.partition(" ")
        for token in filter(None, (self.token, self.watch_token)):
            same = hmac.compare_digest(given.strip().encode(), token.encode())
            if same and scheme.lower() == "bearer":
                return token == self.token
        raise Refusal("NO_TOKEN", "send a valid token, in the header 'Authorization: Bearer ...'")

    def _needs_token(self) -> str:
        if not _is_local(self.address):
            return f"listening on {self.address!r}"
        if self.names:
            return f"answering to {self.names[0]!r}"
        return "a watch token also" if self.watch_token else ""


def check_origin(origin: str | None, fetch_site: str | None, host: str) -> None:
    """A browser says which page a request comes from. Other clients send neither header."""
    ours = {None, f"http://{host.lower()}", f"https://{host.lower()}"}
    if (origin and origin.lower()) not in ours or fetch_site not in (None, "same-origin", "none"):
        raise Refusal("FOREIGN_PAGE", "requests from other sites' pages are refused")


def _name(host: str) -> str:
    found = _HOST.fullmatch(host.lower())
    return found["six"] or found["name"] if found else ""


def _is_local(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost"


def _token(file: str, variable: str) -> str:
    if not file:
        return os.environ.get(variable, "").strip()
    if token := read_text(file).strip():
        return token
    raise InputError("holds no token", file=file)
