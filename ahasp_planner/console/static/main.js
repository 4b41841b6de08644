// Starts the page. Each panel draws itself when what it shows has changed.

import { followView } from "./connection.js";
import { set } from "./state.js";
import { signIn } from "./panels/bar.js";
import "./panels/attention.js";
import "./panels/shift.js";
import "./panels/fleet.js";
import "./panels/chosen.js";
import "./panels/tasks.js";
import "./panels/history.js";
import "./panels/charts.js";
import "./floor/floor.js";

followView(
  (part, data) => {
    set(part, data);
    if (part === "role") set("lost", "");
  },
  (refusal) => {
    if (refusal?.code === "NO_TOKEN") return signIn();
    set("lost", refusal?.message ? `The console refuses: ${refusal.message}.` : "The connection to the console is lost.");
  },
);
