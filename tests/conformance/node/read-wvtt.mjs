// Prints the first track of an MP4, with the cues of each sample, as mp4box.js reads it.
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { argv, stdout } from "node:process";
import { createFile, MP4BoxBuffer, VTTin4Parser } from "mp4box";

const file = createFile(true);
const result = { samples: [] };

// mp4box.js decodes `payl` as Latin-1, and leaves `iden` and `sttg` as bytes.
function describeCue(cue) {
  return ["iden", "sttg", "payl"].map((type) => {
    const box = cue.boxes.find((child) => child.type === type);
    return (box?.text ? Buffer.from(box.text, "latin1") : Buffer.from(box?.data ?? [])).toString();
  });
}

file.onError = (module, message) => {
  throw new Error(`${module}: ${message}`);
};
file.onReady = ({ tracks: [{ id, codec, language, timescale }] }) => {
  // It keeps the NUL that ends the tag in `elng`.
  Object.assign(result, { codec, language: language.replace(/\0$/, ""), timescale });
  file.setExtractionOptions(id);
  file.start();
};
file.onSamples = (_id, _user, samples) => {
  for (const { cts, duration, data } of samples) {
    const cues = new VTTin4Parser().parseSample(data).map(describeCue);
    result.samples.push({ start: cts, end: cts + duration, cues });
  }
};

file.appendBuffer(MP4BoxBuffer.fromArrayBuffer(new Uint8Array(readFileSync(argv[2])).buffer, 0));
file.flush();
stdout.write(JSON.stringify(result));
