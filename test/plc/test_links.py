"""Both protocols, against real servers on loopback."""

import asyncio
import time
from contextlib import asynccontextmanager, closing, nullcontext
from dataclasses import replace

import pytest

from ahasp_planner import InputError
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.plc.config import Register, Signal, Table
from ahasp_planner.plc.handshake import Wanted
from ahasp_planner.plc.link import Lost, Refused
from ahasp_planner.plc.polling import connected, poll
from ahasp_planner.plc.scanner import Scanner
from ahasp_planner.simulation.plc.program import Program
from ahasp_planner.simulation.plc.servers import check_loopback, serving
from support.plc import PLANT, Memory, example_config, free_ports, need_libraries, read_config

need_libraries()


async def until(condition):
    for _ in range(6000):
        if condition():
            return
        await asyncio.sleep(0.02)
    pytest.fail("it never came true")


@asynccontextmanager
async def polling(plc):
    scanner = Scanner(plc, Memory())
    task = asyncio.create_task(poll(scanner, nullcontext))
    yield scanner
    assert not task.done()
    task.cancel()
    await asyncio.wait([task])


@pytest.mark.parametrize("index", [0, 1], ids=["modbus", "opcua"])
def test_a_plc_that_is_away_frozen_or_restarted_is_a_fault_and_is_tried_again(tmp_path, index):
    plc = read_plc_config(example_config(tmp_path, "poll: 0.02", "timeout: 2"), PLANT)[index]
    (name,), (button,) = plc.equipment, plc.buttons

    async def run():
        async with polling(plc) as scanner:

            def says(words):
                return until(lambda: words in scanner.fault(name, time.monotonic()))

            def grants(id):
                scanner.want(name, Wanted(id, 1))
                return until(lambda: scanner.granted_id(name, time.monotonic()) == id)

            await says("no connection")
            async with serving(program := Program(plc, PLANT, 100)):
                await grants(5)
                await grants(6)
                program.obey(f"press {button} 2")
                await until(lambda: scanner.calls(button) == 2)
                program.obey(f"fault {name} on")
                await says("reports a fault")
                program.obey(f"freeze {plc.name} on")
                await says("frozen")
            await says("no connection")
            async with serving(Program(plc, PLANT, 100)):
                await grants(6)
            assert scanner.calls(button) == 2

    asyncio.run(run())


def test_a_modbus_exception_is_a_fault_of_its_own_equipment_only(tmp_path):
    (plc,) = read_config(
        tmp_path,
        f"""plcs:
          p:
            modbus: {{host: 127.0.0.1, port: {free_ports(1)[0]}}}
            poll: 0.02
            equipment:
              roller_door: {{request: holding 4.3, grant: not input 1.15, purpose: holding 5}}
              press_1: {{request: holding 4.0, grant: input 0}}
        """,
    )
    wrong = replace(plc.equipment["press_1"], fault=Signal(Register(Table.INPUT, 2)))

    async def run():
        misread = replace(plc, equipment=plc.equipment | {"press_1": wrong})
        async with serving(Program(plc, PLANT, 100)), polling(misread) as scanner:
            scanner.want("roller_door", Wanted(5, 1))
            await until(lambda: scanner.granted_id("roller_door", time.monotonic()) == 5)
            fault = scanner.fault("press_1", time.monotonic())
            assert fault == "input 2 cannot be read: Modbus exception 2, illegal data address"

    asyncio.run(run())


@pytest.mark.parametrize("answer", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n"])
@pytest.mark.parametrize("index", [0, 1], ids=["modbus", "opcua"])
def test_a_server_that_is_mute_or_of_another_kind_is_lost(tmp_path, index, answer):
    plc = read_plc_config(example_config(tmp_path, "timeout: 0.3"), PLANT)[index]
    port = plc.server.port if index == 0 else int(plc.server.url.rpartition(":")[2])

    async def serve(reader, writer):
        while await reader.read(1000):
            writer.write(answer)
        writer.close()

    async def run():
        async with await asyncio.start_server(serve, "127.0.0.1", port):
            with pytest.raises(Lost):
                async with connected(plc) as link:
                    await link.read(plc.addresses)

    asyncio.run(run())


def test_a_value_is_as_old_as_the_start_of_its_reading(tmp_path):
    """Each answer comes in time, but the first is too old when the last is in."""
    ports = free_ports(2)
    text = """plcs:
      p:
        modbus: {host: 127.0.0.1, port: %d}
        timeout: 1
        equipment: {roller_door: {handshake: level, grant: coil 0}}
        alarms: {a: input 0, b: input 2, c: input 4, d: input 6, e: input 8, f: input 10}
    """
    (near,), (far,) = (read_config(tmp_path, text % port) for port in ports)

    async def slow_gateway(reader, writer):
        answers, questions = await asyncio.open_connection("127.0.0.1", ports[0])
        with closing(writer), closing(questions):
            while question := await reader.read(1000):
                questions.write(question)
                await asyncio.sleep(0.25)
                writer.write(await answers.read(1000))

    async def run():
        gateway = await asyncio.start_server(slow_gateway, "127.0.0.1", ports[1])
        async with serving(Program(near, PLANT, 100)), gateway, polling(far) as scanner:

            def is_too_old():
                outage = scanner.outage(time.monotonic())
                assert outage, "it was believed"
                return outage == "not read for over 1 s"

            await until(is_too_old)

    asyncio.run(run())


def test_opc_ua_reads_no_more_nodes_at_once_than_a_server_takes_and_only_good_values(tmp_path):
    from asyncua import Server, ua
    from asyncua.common.utils import ServiceError

    url = f"opc.tcp://127.0.0.1:{free_ports(1)[0]}"
    states = ["Good"] * 9 + ["UncertainLastUsableValue", "BadNoCommunication"]
    alarms = ", ".join(f"a{number}: ns=1;i={number}" for number in range(1, len(states) + 1))
    text = f"plcs: {{p: {{opcua: {{url: '{url}'}}, timeout: 30, alarms: {{{alarms}}}}}}}"
    (plc,) = read_config(tmp_path, text)

    async def run():
        server = Server()
        await server.init()
        server.set_endpoint(url)
        server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
        for number, state in enumerate(states, 1):
            node = await server.nodes.objects.add_variable(ua.NodeId(number, 1), f"1:{number}", 0)
            status = ua.StatusCode(getattr(ua.StatusCodes, state))
            await node.write_value(ua.DataValue(ua.Variant(number), status))
        read = server.iserver.attribute_service.read

        def read_a_few(asked):  # asyncua's server has no such limit of its own
            if len(asked.NodesToRead) > 4:
                raise ServiceError(ua.StatusCodes.BadTooManyOperations)
            return read(asked)

        server.iserver.attribute_service.read = read_a_few
        async with server, connected(plc) as link:
            values = await link.read(plc.addresses)
        assert [str(values[address]) for address in plc.addresses] == [*"123456789", *states[9:]]

    asyncio.run(run())


def test_polling_can_be_cancelled_at_any_moment(tmp_path):
    plc, _ = read_plc_config(example_config(tmp_path), PLANT)

    async def run():
        async with serving(Program(plc, PLANT)):
            for turns in range(12):
                task = asyncio.create_task(poll(Scanner(plc, Memory()), nullcontext))
                for _ in range(turns):
                    await asyncio.sleep(0)
                task.cancel()
                await until(task.cancelled)

    asyncio.run(run())


def test_opc_ua_with_a_user_and_certificates(tmp_path):
    from asyncua import Server, ua
    from asyncua.crypto.cert_gen import setup_self_signed_certificate
    from asyncua.crypto.permission_rules import User, UserRole
    from cryptography.x509.oid import ExtendedKeyUsageOID as Use

    url = f"opc.tcp://127.0.0.1:{free_ports(1)[0]}"
    (tmp_path / "secret").write_text("sesame\n")
    text = f"""plcs:
      p:
        opcua: {{url: "{url}", username: fleet, password_file: secret, key_file: own.pem,
                 certificate_file: own.der, server_certificate_file: plc.der}}
        timeout: 30
        alarms: {{a: "nsu=urn:line;s=A;B", b: ns=2;s=Text, c: ns=2;s=None, d: "nsu=urn:no;i=1"}}
    """

    class Users:
        def get_user(self, iserver, username=None, password=None, certificate=None):
            return User(UserRole.User) if (username, password) == ("fleet", "sesame") else None

    async def run():
        for name in ("own", "plc", "stranger"):
            files = tmp_path / f"{name}.pem", tmp_path / f"{name}.der"
            uses = [Use.CLIENT_AUTH, Use.SERVER_AUTH]
            await setup_self_signed_certificate(*files, f"urn:{name}", "localhost", uses, {})
        server = Server(user_manager=Users())
        await server.init()
        server.set_endpoint(url)
        server.set_security_policy([ua.SecurityPolicyType.Basic256Sha256_SignAndEncrypt])
        await server.load_certificate(str(tmp_path / "plc.der"))
        await server.load_private_key(str(tmp_path / "plc.pem"))
        await server.register_namespace("urn:line")
        await server.nodes.objects.add_variable(ua.NodeId("A;B", 2), "2:A", True)
        await server.nodes.objects.add_variable(ua.NodeId("Text", 2), "2:Text", "on")
        (plc,) = read_config(tmp_path, text)
        (misled,) = read_config(tmp_path, text.replace("plc.der", "stranger.der"))
        async with server:
            async with connected(plc) as link:
                values = await link.read(plc.addresses)
                assert [str(values[address]) for address in plc.addresses] == [
                    "True",
                    "it holds neither a Boolean nor a whole number",
                    "BadNodeIdUnknown",
                    "the server has no namespace urn:no",
                ]
                with pytest.raises(Refused, match=r"Bad(UserAccessDenied|NotWritable)"):
                    await link.write(plc.addresses[0], 0)
            guessing = replace(plc, server=replace(plc.server, password="guess"))
            for wrong in (guessing, replace(misled, timeout=1)):
                with pytest.raises(Lost):
                    async with connected(wrong):
                        pass
        with pytest.raises(InputError, match="key_file: is not the key of certificate_file"):
            read_config(tmp_path, text.replace("own.pem", "plc.pem"))
        with pytest.raises(InputError, match="certificate_file: must hold a certificate"):
            read_config(tmp_path, text.replace("own.der", "secret"))

    asyncio.run(run())


def test_a_simulated_plc_listens_on_loopback_only():
    check_loopback("localhost")
    with pytest.raises(InputError, match="loopback"):
        check_loopback("plc.invalid")
