// What is said beside the drawing: the verdict, the counts, progress and errors.

import { byId, make } from "./dom.js";
import type { Progress, Reply, State } from "./protocol.js";

const QUESTIONS: Record<string, string> = {
  orient2d: "Which side of a line?",
  incircle: "Inside a circle?",
};

const STAGES: Record<string, string> = {
  double: "plain doubles",
  extent: "doubles, quick bound",
  permanent: "doubles, tight bound",
  flat: "shared coordinate",
  short: "few digits",
  heights: "more precision",
  int64: "64-bit integers",
  int128: "128-bit integers",
  "big-integer": "big integers",
};

/** Work that ends sooner shows no bar, which would only flash. */
const PATIENCE_MILLISECONDS = 200;

const digits = (count: number) => count.toLocaleString("en");
const counted = (count: number, noun: string) =>
  `${digits(count)} ${noun}${count === 1 ? "" : "s"}`;

export function showResult(state: State, reply: Reply): void {
  showVerdict(state, reply);
  byId("facts").textContent = facts(state, reply);
  showWarnings(reply.warnings);
  const predicates = Object.entries(reply.report?.predicates ?? {});
  byId("counts").hidden = predicates.length === 0;
  byId("stages").replaceChildren(...predicates.map(stageTable));
  const how = state.naive
    ? "One rounded sum decides everything, right or wrong."
    : "Each stage passes on what it cannot be sure of to a slower, more precise one.";
  const scope = " Segments and added points come after these tests, and are always exact.";
  byId("stages-note").textContent = how + (reply.scene?.segments ? scope : "");
}

export function showWarnings(warnings: string[]): void {
  byId("warnings").replaceChildren(...[...new Set(warnings)].map((text) => make("li", text)));
}

function showVerdict(state: State, { error, defect, scene }: Reply) {
  const say = (kind: string, title: string, text: string) => {
    byId("verdict").className = kind;
    byId("verdict").replaceChildren(make("strong", title), text);
  };
  if (error !== undefined) return say("bad", "No result", error);
  if (defect === undefined)
    return say("", "Not checked yet", "It is when you let go of the point.");
  if (defect === "") {
    const mesh = state.cells ? "the triangulation behind these cells" : "this mesh";
    return say(
      "good",
      state.naive ? "Right, this time" : "Right",
      `An exact check confirms ${mesh}.`,
    );
  }
  const faulty = (scene?.faulty?.length ?? 0) / 3;
  const title = faulty ? `Wrong: ${digits(faulty)} triangles, in red` : "Wrong";
  const red = faulty
    ? "Each has a neighbor's corner inside its circle, or is flat or flipped. "
    : "";
  say("bad", title, `${red}The first fault that the checker met: ${defect}.`);
}

function facts(state: State, { places, scene, report, milliseconds = 0 }: Reply): string {
  const points = (places?.length ?? 0) / 2;
  if (!scene?.faces || !report) return `${counted(points, "point")}.`;
  const added = state.cells ? 0 : scene.positions.length / 2 - points;
  const parts = [
    counted(points, "point") +
      (report.duplicates ? ` (${digits(report.duplicates)} repeated)` : ""),
    added > 0 && `${digits(added)} added`,
    state.cells ? counted(report.cells, "cell") : counted(scene.faces.length / 3, "triangle"),
  ];
  const view = scene.heights ? " Seen from above, and colored by height." : "";
  return `${parts.filter(Boolean).join(", ")}, in ${digits(Math.ceil(milliseconds))} ms.${view}`;
}

function stageTable([predicate, stages]: [string, Record<string, number>]): HTMLElement {
  const total = Object.values(stages).reduce((sum, count) => sum + count, 0);
  const rows = Object.entries(stages).filter(([, count]) => count > 0);
  const row = ([stage, count]: [string, number]) => {
    const bar = Object.assign(make("div"), { className: "bar" });
    bar.style.width = `max(2px, ${(100 * count) / total}%)`;
    return make(
      "tr",
      Object.assign(make("th", STAGES[stage] ?? stage), { title: stage }),
      make("td", bar),
      make("td", digits(count)),
    );
  };
  return make("table", make("caption", `${QUESTIONS[predicate]} (${predicate})`), ...rows.map(row));
}

let patience: number | undefined;

export function showBusy(isBusy: boolean): void {
  if (byId("stage").ariaBusy === String(isBusy)) return;
  byId("stage").ariaBusy = String(isBusy);
  window.clearTimeout(patience);
  byId("busy").hidden = true;
  if (!isBusy) return;
  showProgress({ doing: "starting", share: NaN });
  patience = window.setTimeout(() => (byId("busy").hidden = false), PATIENCE_MILLISECONDS);
}

export function showProgress({ doing, share }: Progress): void {
  const bar = byId<HTMLProgressElement>("progress");
  byId("doing").textContent = doing;
  if (Number.isFinite(share)) bar.value = share;
  else bar.removeAttribute("value");
}

export function showProblem(message?: string): void {
  byId("problem").hidden = message === undefined;
  byId("error").textContent = message ?? "";
}
