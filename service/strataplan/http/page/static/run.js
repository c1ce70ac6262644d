// One run of a job. The service keeps nothing, so it sends all the run's files at once, in a zip.

import { parsed, post } from "./api.js";

const ENTRY_MARK = 0x04034b50;
const ENTRY_HEAD_BYTES = 30;

/** By name, a function that unpacks each file. The service deflates them all, and gives each one's size ahead of it. */
async function unzip(zip) {
  const [bytes, files] = [new DataView(await zip.arrayBuffer()), new Map()];
  for (let at = 0; bytes.getUint32(at, true) === ENTRY_MARK;) {
    const nameEnd = at + ENTRY_HEAD_BYTES + bytes.getUint16(at + 26, true);
    const start = nameEnd + bytes.getUint16(at + 28, true);
    const packed = zip.slice(start, start + bytes.getUint32(at + 18, true));
    const unpack = () => new Response(packed.stream().pipeThrough(new DecompressionStream("deflate-raw"))).blob();
    files.set(await zip.slice(at + ENTRY_HEAD_BYTES, nameEnd).text(), unpack);
    at = start + packed.size;
  }
  return files;
}

export async function runOf(job, signal) {
  const zip = await post(job, signal, "zip");
  const files = await unzip(zip);
  const answer = await parsed(await files.get([...files.keys()].find((name) => name.endsWith(".json")))());
  const report = await files.get("report.html")?.();
  signal.throwIfAborted();
  return { job, answer, report, files: files.set("all.zip", () => zip) };
}
