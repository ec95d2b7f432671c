import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const WEB = fileURLToPath(new URL("..", import.meta.url));
export const ROOT = join(WEB, "../..");
/** Where `install.js` puts the package. */
export const PROJECT = join(WEB, "target/project");

/** The blocks of code in a Markdown file, of which there must be some. */
export function examples(file, language) {
  const blocks = readFileSync(file, "utf8").matchAll(
    RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"),
  );
  const found = Array.from(blocks, (match) => match[1]);
  if (found.length === 0) throw new Error(`${file} has no ${language}`);
  return found;
}
