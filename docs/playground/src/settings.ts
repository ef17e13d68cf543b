/** All that decides a run, as the form holds it. An empty field takes its default. */
export interface Settings {
  readonly name: string;
  readonly qasm: string;
  readonly backends: readonly string[];
  readonly observables: string;
  readonly shots: string;
  readonly maxQubits: string;
  readonly cutoff: string;
  readonly maxWeight: string;
  readonly seed: string;
}

export const FIELDS = ['observables', 'shots', 'maxQubits', 'cutoff', 'maxWeight', 'seed'] as const;
export const BLANK: Settings = {
  name: '',
  qasm: '',
  backends: ['auto'],
  observables: '',
  shots: '',
  maxQubits: '',
  cutoff: '',
  maxWeight: '',
  seed: '',
};

/** The largest program that a file or a link may hold. */
const MAX_BYTES = 2_000_000;
const PREFIX = '#1.';

/** The settings as the fragment of a link, which a browser sends to no server. */
export async function toFragment(settings: Settings): Promise<string> {
  const packed = new Blob([JSON.stringify(settings)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  return (
    PREFIX +
    btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
      .replaceAll('+', '-')
      .replaceAll('/', '_')
  );
}

export async function fromFragment(fragment: string): Promise<Settings> {
  try {
    if (!fragment.startsWith(PREFIX)) throw new Error('Unknown version');
    const bytes = Uint8Array.from(
      atob(fragment.slice(PREFIX.length).replaceAll('-', '+').replaceAll('_', '/')),
      (sign) => sign.charCodeAt(0),
    );
    let size = 0;
    const limit = new TransformStream<Uint8Array, Uint8Array>({
      transform: (chunk, stream) => ((size += chunk.length) > 2 * MAX_BYTES ? stream.error() : stream.enqueue(chunk)),
    });
    const saved = (await new Response(
      new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).pipeThrough(limit),
    ).json()) as Settings;
    if (
      ![saved.name, saved.qasm, ...saved.backends, ...FIELDS.map((field) => saved[field])].every(
        (value) => typeof value === 'string',
      )
    )
      throw new Error('Not text');
    return saved;
  } catch (cause) {
    throw new Error('This link is cut short, too large, or from a newer playground.', { cause });
  }
}

/** UTF-8, UTF-16 with or without its mark, or else Windows-1252. */
export async function readProgram(file: File): Promise<string> {
  if (file.size > MAX_BYTES)
    throw new Error(`${file.name} is larger than the ${MAX_BYTES / 1e6} MB that the playground takes.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
