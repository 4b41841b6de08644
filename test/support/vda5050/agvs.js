// A fleet of vda-5050-lib's virtual AGVs, with what the library lacks or has otherwise than the
// standard. Usage: node agvs.js FLEET.json. Each line of output is an event, in JSON. Each line
// that is appended to the fleet's `orders` file is a trouble to arm.
"use strict";
const fs = require("fs");
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const fleet = JSON.parse(fs.readFileSync(process.argv[2]));
const agvs = new Map();
const armed = [];
let linesRead = 0;
let loseEvery = 0;
let ordersSeen = 0;

const tell = (event, agv, more) => console.log(JSON.stringify({ event, agv, ...more }));
const valueOf = (action, key) => action.actionParameters.find((p) => p.key === key).value;

// Whether this trouble is armed. It strikes once.
function strikes(trouble, agv) {
  const index = armed.indexOf(trouble);
  if (index < 0) return false;
  armed.splice(index, 1);
  tell(trouble, agv);
  return true;
}

class Adapter extends VirtualAgvAdapter {
  get actionDefinitions() {
    const coupling = (actionType) => ({
      actionType,
      actionScopes: "node",
      transitions: {
        ON_INIT: { next: "RUNNING" },
        ON_CANCEL: {},
        RUNNING: { durationTime: ["duration", 1], next: "FINISHED" },
        FINISHED: {},
        FAILED: {},
      },
    });
    return [...super.actionDefinitions, coupling("attach"), coupling("detach")];
  }

  executeAction(context) {
    const { action, scope, updateActionStatus } = context;
    const agv = this.controller;
    if (scope !== "node") return super.executeAction(context);
    if (action.actionType === "pick" && strikes("fail_pick", agv.name)) {
      return updateActionStatus({ actionStatus: "FAILED", errorDescription: "the fork is jammed" });
    }
    const { x, y } = agv.currentState.agvPosition;
    tell("action", agv.name, { type: action.actionType, task: valueOf(action, "task"), x, y });
    if (action.actionType === "attach") agv.partner = valueOf(action, "partner");
    if (action.actionType === "detach") agv.partner = undefined;
    super.executeAction(context);
  }
}

class Agv extends AgvController {
  constructor(name, initialPosition) {
    super(
      { manufacturer: "lib", serialNumber: name },
      { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl: fleet.url } },
      { agvAdapterType: Adapter, publishVisualizationInterval: 0 },
      { initialPosition, vehicleSpeed: fleet.speed, timeLapse: fleet.timeLapse, tickRate: 100 },
    );
    this.name = name;
    this.isCarrier = fleet.agvs[name].kind === "carrier";
    agvs.set(name, this);
  }

  _processOrder(order) {
    if (this.isDead) return;
    if (loseEvery && ++ordersSeen % loseEvery === 0) return tell("lost_order", this.name);
    super._processOrder(order);
  }

  _rejectOrder(error) {
    tell("refusal", this.name, { why: error.errorDescription });
    super._rejectOrder(error);
  }

  onStateChanged({ agvPosition, lastNodeSequenceId, nodeStates }) {
    if (!this.isCarrier || this.isDead) return;
    if (agvPosition) tell("position", this.name, { x: agvPosition.x, y: agvPosition.y });
    if (!lastNodeSequenceId) return;
    const ahead = nodeStates.filter((node) => node.released).length;
    tell("node", this.name, { ahead, horizon: nodeStates.length - ahead });
    this.carry();
    // A moment later, so that it is caught between two nodes.
    if (ahead && this.partner && strikes("restart", this.name)) setTimeout(() => this.restart(), 40);
    else if (ahead && strikes("manual", this.name)) setTimeout(() => this.takeOver(), 40);
  }

  // The library knows no riding, so the shuttle is put where its carrier is. It sends no state.
  carry() {
    const rider = agvs.get(this.partner);
    if (!rider) return;
    const { agvPosition } = this.currentState;
    Object.assign(rider._agvAdapter.vehicleState.position, agvPosition);
    rider.updatePartialState({ agvPosition });
  }

  // The library does not clear its order in manual mode, as the standard demands.
  takeOver() {
    this._agvAdapter._traverseContext = undefined;
    this._agvAdapter.stopDriving();
    this.updatePartialState({ operatingMode: "MANUAL", nodeStates: [], edgeStates: [] }, true);
    setTimeout(() => this.updateOperatingMode("AUTOMATIC"), 1000);
  }

  // As in a power cut: the broker sends the last will, and only position and coupling remain.
  restart() {
    const { x, y, theta, mapId } = this.currentState.agvPosition;
    this.isDead = true;
    clearInterval(this._agvAdapter._tickIntervalId);
    clearTimeout(this._publishStateTimerId);
    this._mqtt.options.reconnectPeriod = 0;
    this._mqtt.stream.destroy();
    setTimeout(() => {
      const anew = new Agv(this.name, { x, y, theta, mapId, lastNodeId: "" });
      anew.partner = this.partner;
      anew.start();
    }, 1000);
  }
}

for (const [name, { x, y, station }] of Object.entries(fleet.agvs)) {
  new Agv(name, { x, y, theta: 0, mapId: "hall", lastNodeId: station }).start();
}

setInterval(() => {
  const lines = fs.readFileSync(fleet.orders, "utf8").split("\n").slice(0, -1);
  for (const line of lines.slice(linesRead)) {
    const [trouble, number] = line.split(" ");
    if (trouble === "lose_every") loseEvery = Number(number);
    else armed.push(trouble);
  }
  linesRead = lines.length;
}, 50);
