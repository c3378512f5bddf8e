import { fail } from "../../core/model/diagnostic.js";
import { checkNesting, type DataFile, parseYaml } from "./data-file.js";

function couldStartJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch (thrown) {
    const { message } = thrown as Error;
    return message.startsWith("Unexpected end") || Number(/ at position (\d+)/.exec(message)?.[1]) >= text.length;
  }
}

/** JSON.parse does not always say where it stopped, so we look for the first line that no ending could mend. */
function findJsonErrorLine(text: string): number {
  const lines = text.trimEnd().split("\n");
  let [good, bad] = [0, lines.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (couldStartJson(`${lines.slice(0, middle).join("\n")}\n`)) good = middle;
    else bad = middle;
  }
  return bad;
}

function hasUnusualNumber(json: string): boolean {
  // A cheap over-estimate: digits inside strings only cost a second, slower parse.
  return (json.match(/-?\d[\d.eE+-]*(?=\s*[,\]}])/g) ?? []).some((digits) => String(Number(digits)) !== digits);
}

/** JSON is YAML, so that parser gives lines and spellings. It is far slower, and runs only when they are needed. */
export function parseJson(text: string, file: string): DataFile {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (thrown) {
    const reason = (thrown as Error).message;
    fail(
      "bad-json",
      `This is not valid JSON: ${reason.replace(/(?: in JSON)? at position.*|, (?:\.\.\.)?".*/s, "")}.`,
      {
        file,
        line: findJsonErrorLine(text),
        fix: "JSON needs double quotes, and allows no comments or trailing commas.",
      },
    );
  }
  checkNesting(data, file, 1);
  let parsed: DataFile | undefined;
  const asYaml = (): DataFile => {
    parsed ??= parseYaml(text.replaceAll("\t", " "), file, { uniqueKeys: false });
    return parsed;
  };
  return {
    file,
    data,
    written: hasUnusualNumber(text) ? asYaml().written : data,
    lineOf: (path) => asYaml().lineOf(path),
    placeText: (path) => asYaml().placeText(path),
    rangeOf: (path) => asYaml().rangeOf(path),
  };
}

export function parseDataFile(text: string, file: string): DataFile {
  return /\.json$/i.test(file) ? parseJson(text, file) : parseYaml(text, file);
}
