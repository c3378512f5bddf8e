// An old Node would fail later, with a syntax error or a missing function. This file keeps to what an old one can parse.
const wanted = require("../package.json").engines.node.replace(">=", "");

function rank(version) {
  const [major, minor] = version.split(".").map(Number);
  return major * 1000 + minor;
}

if (rank(process.versions.node) < rank(wanted)) {
  console.error(`error promptbook needs Node ${wanted} or later, and ${process.execPath} is ${process.version}.`);
  console.error("  Install a newer Node: https://nodejs.org/en/download");
  process.exit(2);
}
