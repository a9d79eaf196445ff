// Runs a WASI program under node, with the host's files and variables: node wasi.mjs PROGRAM [ARG]...
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { WASI } from "node:wasi";

// With V8's fast calls, node 20 aborts if the memory grows much between two calls of WASI.
setFlagsFromString("--no-turbo-fast-api-calls");

const args = process.argv.slice(2);
const wasi = new WASI({ version: "preview1", args, env: process.env, preopens: { "/": "/" }, returnOnExit: true });
const module = new WebAssembly.Module(readFileSync(args[0]));
// Debian's libc lacks the functions for threads, which no test here starts.
const missing = new Proxy({}, { get: (_, name) => () => { throw new Error(`${name} is not available`); } });
process.exitCode = wasi.start(new WebAssembly.Instance(module, { wasi_snapshot_preview1: wasi.wasiImport, env: missing }));
