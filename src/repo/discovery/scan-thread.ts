// The second thread of scan-all.ts.
import { parentPort, workerData } from "node:worker_threads";
import { openMemo } from "../../formats/common/memo.js";
import { takeFiles } from "./scan-all.js";

parentPort?.postMessage(await takeFiles(workerData, openMemo()));
