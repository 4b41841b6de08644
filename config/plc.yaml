# The PLCs of press_shop.yaml, as `ahasp simulate-plc` serves them. See docs/plc.md.
version: 1
plcs:
  hall:
    modbus: {host: 127.0.0.1, port: 15020, unit: 1}
    heartbeat: {from_plc: input 0, to_plc: holding 0}
    equipment:
      roller_door: {request: coil 0, grant: discrete 0, fault: discrete 1}
    buttons:
      fetch_parts:
        counter: input 1
        task: {source: press, destination: store_1, due: 300}
    alarms:
      fire: not discrete 2  # normally closed, so that a cut wire rings too
  press_line:
    opcua:
      url: opc.tcp://127.0.0.1:14840
    heartbeat:
      from_plc: ns=2;s=Line.Alive
      to_plc: ns=2;s=Fleet.Alive
    equipment:
      press_1:
        handshake: number
        request: ns=2;s=Press1.Request
        purpose: ns=2;s=Press1.Purpose
        grant: ns=2;s=Press1.Ready
        fault: ns=2;s=Press1.Fault
    buttons:
      bring_blanks:
        edge: ns=2;s=Press1.CallBlanks
        task: {source: store_2, destination: blanks}
