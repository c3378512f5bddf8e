// What the parts of the walk from a text to its use share.
import type { Code, Module } from "../tree.js";
import type { Sdk } from "./sdks.js";
import { sent, type Verdict } from "./verdict.js";

/** What has been learnt of a text, on all the ways that it takes. */
export interface Seen {
  /** Of the variables, keys and functions that hold it. */
  names: string[];
  isReturned?: boolean;
  isDescription?: boolean;
  /** Set if what it describes is a plain record, and neither a field nor something with a name. */
  isOfRecord?: boolean;
  /** For the name of a file: whether the file is read, and the call that fills in its text. */
  isRead?: boolean;
  filledBy?: string;
}

/** What is being followed, on one of its ways. */
export interface Trail {
  /** A description counts only if its schema reaches a tool or an output. A function counts only if it is offered as a tool. */
  what: "text" | "description" | "function";
  /** The keys of the records that it has been put into, the outermost last. */
  keys: readonly string[];
  /** Through how many more variables and returns it may be followed. */
  hops: number;
  /** Set for long prose, which is taken to pass through calls that we do not know. */
  isLong?: boolean;
  /** Set for the name of a file, which stands for the file's text. */
  isFile?: boolean;
  seen: Seen;
}

export const MAX_HOPS = 4;

/** A verdict ends the walk, `on` goes one node outward, and undefined says that the way is lost. */
export type Step = Verdict | "on" | undefined;

export interface Walker {
  readonly module: Module;
  readonly sdks: readonly Sdk[];
  /** Whether the file deals with a model, which makes weaker signs count. */
  readonly isNear: boolean;
  /** Whether a model calls this function. */
  isHandler(definition: Code): boolean;
  /** Goes on from the variable or the field that it is put into. */
  carry(target: Code, trail: Trail): Verdict | undefined;
  /** Goes on from each place where a name is read. */
  followName(name: string, scope: Code, trail: Trail): Verdict | undefined;
  /** For the message of an error that is raised at this node. */
  raise(node: Code): Verdict;
}

export const TOOL = sent("a tool's definition", "it describes a tool");
export const OUTPUT = sent("a schema's descriptions", "its schema is a model's output");
