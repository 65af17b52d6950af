/** @param {string} id */
const embedded = (id) => document.getElementById(id)?.textContent ?? '';

/** @type {{ report: RunReport, ramps: Record<string, Bytes> }} */
export const { report, ramps } = JSON.parse(embedded('json'));

async function unpackArrays() {
  const text = atob(embedded('arrays'));
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

const arrays = await unpackArrays();

/** @param {Bytes} where */
export const bytesAt = ([offset, length]) => new Uint8Array(arrays, offset, length);
