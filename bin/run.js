#!/usr/bin/env node
require("./require-node.js");
require("./load.js").main(process.argv.slice(2));
