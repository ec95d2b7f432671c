// The form beside the drawing, and files that are dropped on the page.

import { byId } from "./dom.js";
import type { State } from "./protocol.js";
import { showProblem } from "./results.js";
import { SAMPLES, fileSource } from "./samples.js";

const SHARED = {
  svg: "SVG picture",
  png: "PNG picture",
  geojson: "GeoJSON",
  obj: "OBJ",
  vtu: "VTK",
};
const FORMATS = {
  triangles: { ...SHARED, ply: "PLY", stl: "STL", glb: "glTF", msh: "Gmsh", dxf: "DXF" },
  cells: { ...SHARED, csv: "Table of areas and neighbors" },
};

const input = (id: string) => byId<HTMLInputElement>(id);
const [sample, format] = ["sample", "format"].map((id) => byId<HTMLSelectElement>(id));

export function listen(
  change: (part: Partial<State>) => void,
  save: (format: string) => void,
): void {
  const open = (files: FileList | null) => {
    const [file, ...more] = Array.from(files ?? []);
    if (more.length > 0)
      showProblem("The page opens one file at a time. The command joins several.");
    else if (file) change({ source: fileSource(file.name, file), places: undefined, minAngle: 0 });
  };
  sample.onchange = () => {
    const { source, minAngle } = SAMPLES[sample.selectedIndex];
    change({ source, places: undefined, minAngle });
  };
  byId("open").onclick = () => input("file").click();
  input("file").onchange = () => {
    open(input("file").files);
    // Or else choosing the same file again would be no change.
    input("file").value = "";
  };
  for (const id of ["triangles", "cells"])
    input(id).onchange = () => change({ cells: id === "cells" });
  for (const id of ["exact", "naive"]) input(id).onchange = () => change({ naive: id === "naive" });
  input("angle").oninput = showAngle;
  input("angle").onchange = () => change({ minAngle: input("angle").valueAsNumber });
  byId("download").onclick = () => save(format.value);

  document.ondragover =
    document.ondragleave =
    document.ondrop =
      (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        document.body.classList.toggle("dropping", event.type === "dragover");
        if (event.type === "drop") open(event.dataTransfer.files);
      };
}

export function showControls({ source, cells, naive, minAngle }: State): void {
  const known = SAMPLES.findIndex((it) => it.source === source);
  const titles = [...SAMPLES.map((it) => it.title), ...(known < 0 ? [source.name] : [])];
  setOptions(
    sample,
    titles.map((title, index) => [String(index), title]),
  );
  sample.selectedIndex = known < 0 ? SAMPLES.length : known;
  byId("caption").textContent = source.caption ?? "";
  input(cells ? "cells" : "triangles").checked = true;
  input(naive ? "naive" : "exact").checked = true;
  Object.assign(input("angle"), { value: minAngle, disabled: cells });
  showAngle();
  setOptions(format, Object.entries(FORMATS[cells ? "cells" : "triangles"]));
}

/** Keeps the choice, if it is still there. */
function setOptions(select: HTMLSelectElement, options: string[][]) {
  const chosen = select.value;
  select.replaceChildren(
    ...options.map(([value, text]) => new Option(text, value, false, value === chosen)),
  );
}

function showAngle() {
  const angle = input("angle").valueAsNumber;
  byId("degrees").textContent = angle ? `${angle}°` : "any";
}

export function offerDownload(name: string, bytes: Uint8Array<ArrayBuffer>): void {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read the blob only once the user has chosen a folder.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
