"""What the console refuses to start with."""

import socket

import pytest

from ahasp_planner.cli.main import main
from ahasp_planner.console.access import Access
from ahasp_planner.console.refusal import Refusal
from support.console import TOKEN, WATCH_TOKEN


@pytest.fixture(autouse=True)
def no_tokens_in_the_environment(monkeypatch):
    monkeypatch.delenv("AHASP_TOKEN", raising=False)
    monkeypatch.delenv("AHASP_WATCH_TOKEN", raising=False)


@pytest.mark.parametrize(
    ("flags", "tokens", "words"),
    [
        (["--host", "0.0.0.0"], {}, "listening on '0.0.0.0' needs a token"),
        (["--host", ""], {}, "listening on '' needs a token"),
        (["--host", "::"], {"AHASP_WATCH_TOKEN": WATCH_TOKEN}, "listening on '::' needs a token"),
        (["--allow-host", "fleet.example"], {}, "answering to 'fleet.example' needs a token"),
        (["--allow-host", "https://fleet.example"], {}, "is not a host name"),
        ([], {"AHASP_WATCH_TOKEN": WATCH_TOKEN}, "a watch token also needs a token"),
        ([], {"AHASP_TOKEN": "hunter2"}, "must be 16 to 512 ASCII characters"),
        ([], {"AHASP_TOKEN": TOKEN, "AHASP_WATCH_TOKEN": TOKEN}, "must differ"),
        (["--token-file", "no-such-file"], {}, "no-such-file"),
    ],
)
def test_it_does_not_start(flags, tokens, words, monkeypatch, capsys):
    for variable, token in tokens.items():
        monkeypatch.setenv(variable, token)
    assert main(["serve", *flags]) == 2
    said = capsys.readouterr().err
    assert words in said
    assert not any(token in said for token in tokens.values())


def test_a_token_file_may_be_saved_by_any_editor(tmp_path):
    (file := tmp_path / "token").write_text(f"{TOKEN}\r\n", encoding="utf-8-sig")
    access = Access.read("0.0.0.0", 8080, (), str(file), "")
    assert access.may_order(f"Bearer {TOKEN}")
    assert TOKEN not in repr(access)


def test_on_every_address_it_answers_to_the_one_that_was_reached_and_to_its_own_name():
    access = Access("0.0.0.0", token=TOKEN)
    for host in ("192.0.2.7:8080", socket.gethostname()):
        access.check_host(host, reached="192.0.2.7")
    for host in ("192.0.2.8:8080", "foreign.example", ""):
        with pytest.raises(Refusal, match="FOREIGN_HOST"):
            access.check_host(host, reached="192.0.2.7")
