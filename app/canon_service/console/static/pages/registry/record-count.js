// About how many records a file holds. It only scales the progress bar: the server does not know
// the number until it has finished.

const GZIP = [0x1f, 0x8b];

/** The ends of SD records if there are any, or else the lines; 0 if the file cannot be read. */
export async function estimateRecords(file) {
  const occurrences = (text, mark) => text.split(mark).length - 1;
  let [ends, lines] = [0, 0];
  try {
    const head = new Uint8Array(await file.slice(0, GZIP.length).arrayBuffer());
    const gzipped = GZIP.every((byte, place) => head[place] === byte);
    const bytes = gzipped ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
    const reader = bytes.pipeThrough(new TextDecoderStream("latin1")).getReader();
    for (let piece; !(piece = await reader.read()).done; ) {
      ends += occurrences(piece.value, "$$$$");
      lines += occurrences(piece.value, "\n");
    }
  } catch {
    return 0; // the server will say what is wrong with it
  }
  return ends || lines;
}
