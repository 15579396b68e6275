import { remembered } from '../../../math/collections.ts';
import { keywordText } from './lexical.ts';

const EMPTY = 0;
const GUESSES = 1024;

function grown<Values extends Float64Array | Uint32Array>(values: Values, make: (size: number) => Values): Values {
  const larger = make(2 * values.length);
  larger.set(values);
  return larger;
}

/** Where each record stands, in typed arrays. A record's place in the file is its row. */
export class RecordTable {
  count: number = 0;
  largestId: number = 0;
  ids: Float64Array;
  /** Of the `#`. */
  starts: Uint32Array;
  /** Just after the type's name, or where a complex record opens. */
  bodies: Uint32Array;
  /** Just after the semicolon. */
  ends: Uint32Array;
  typeCodes: Uint32Array;
  /** By code. A complex record's type is the empty string. */
  readonly typeNames: string[] = [''];
  /** For each number that stands more than once, the row of a later definition. */
  readonly redefinitions: Map<number, number> = new Map();
  private readonly codes: Map<string, number> = new Map([['', 0]]);
  private readonly spellings: Buffer[] = [Buffer.alloc(0)];
  private readonly guesses: Uint32Array = new Uint32Array(GUESSES);
  /** Open addressing, holding row + 1. */
  private slots: Uint32Array = new Uint32Array(1);

  /** It grows if there are more records than `capacity`, which is at least 1. */
  constructor(capacity: number) {
    this.ids = new Float64Array(capacity);
    this.starts = new Uint32Array(capacity);
    this.bodies = new Uint32Array(capacity);
    this.ends = new Uint32Array(capacity);
    this.typeCodes = new Uint32Array(capacity);
  }

  add(id: number, start: number, body: number, end: number, typeCode: number): void {
    if (this.count === this.ids.length) {
      this.ids = grown(this.ids, (size) => new Float64Array(size));
      this.starts = grown(this.starts, (size) => new Uint32Array(size));
      this.bodies = grown(this.bodies, (size) => new Uint32Array(size));
      this.ends = grown(this.ends, (size) => new Uint32Array(size));
      this.typeCodes = grown(this.typeCodes, (size) => new Uint32Array(size));
    }
    this.ids[this.count] = id;
    this.starts[this.count] = start;
    this.bodies[this.count] = body;
    this.ends[this.count] = end;
    this.typeCodes[this.count++] = typeCode;
    if (id > this.largestId) this.largestId = id;
  }

  /** The code of the keyword in this range. It makes a string only for one that it has not met. */
  typeCode(bytes: Buffer, start: number, end: number): number {
    // Records of a type come in runs or in short cycles, so the last with the same length and ends is nearly always it.
    const guess = ((end - start) * 61 + bytes[start] * 7 + bytes[end - 1]) & (GUESSES - 1);
    if (spells(bytes, start, end, this.spellings[this.guesses[guess]])) return this.guesses[guess];
    return (this.guesses[guess] = this.codeOf(keywordText(bytes, start, end)));
  }

  private codeOf(name: string): number {
    return remembered(this.codes, name, () => {
      this.spellings.push(Buffer.from(name, 'latin1'));
      // As a property key it is the one shared copy, which compares with literals at no cost.
      return this.typeNames.push(Object.keys({ [name]: true })[0]) - 1;
    });
  }

  /** Call once, after the last `add`. */
  seal(): void {
    this.slots = new Uint32Array(2 ** Math.ceil(Math.log2(2 * this.count + 2)));
    for (let row = 0; row < this.count; row++) {
      const slot = this.slotOf(this.ids[row]);
      if (this.slots[slot] === EMPTY) this.slots[slot] = row + 1;
      else this.redefinitions.set(this.ids[row], row);
    }
  }

  /** -1 if there is no such record. */
  rowOf(id: number): number {
    return this.slots[this.slotOf(id)] - 1;
  }

  // Nearby numbers get nearby slots, which keeps lookups in the cache. The stride breaks up runs that collide.
  private slotOf(id: number): number {
    const { slots, ids } = this;
    const mask = slots.length - 1;
    let slot = id & mask;
    while (slots[slot] !== EMPTY && ids[slots[slot] - 1] !== id) {
      slot = (slot + ((Math.imul(id + id / 2 ** 32, 0x9e3779b1) >>> 7) | 1)) & mask;
    }
    return slot;
  }
}

function spells(bytes: Buffer, start: number, end: number, name: Buffer): boolean {
  if (end - start !== name.length) return false;
  for (let i = 0; i < name.length; i++) if (bytes[start + i] !== name[i]) return false;
  return true;
}
