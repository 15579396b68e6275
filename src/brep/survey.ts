import type { Curve } from '../geometry/curve.ts';
import { Box } from '../math/box.ts';
import { ORIGIN, type Vec3 } from '../math/vec3.ts';
import { Adjacency } from './adjacency.ts';
import type { CoedgeTrace } from './coedge-trace.ts';
import { EdgeSamples } from './edge-samples.ts';
import { FaceRegion } from './face-region.ts';
import { traceFace, type FaceTrace } from './face-trace.ts';
import { coedgesOf, facesOf, NEW, type Body, type Coedge, type Edge, type Face, type Loop } from './model.ts';

/** A while in which the body does not change, and the face and the edge that were last asked about in it. */
interface Pause {
  face: Face | undefined;
  measured: Measured | undefined;
  samples: EdgeSamples | undefined;
}

interface Finding {
  readonly tolerance: number;
  readonly result: unknown;
}

interface Measured {
  readonly loops: readonly Loop[];
  readonly curveless: readonly Coedge[];
  readonly trace: FaceTrace;
  region: FaceRegion | undefined;
  findings?: Map<unknown, Finding>;
  traces?: Map<Coedge, CoedgeTrace>;
  /** The `Pause` in which it was last found to be current. */
  seenIn?: Pause;
  earlier: Measured | undefined;
}

function newMeasured(
  loops: readonly Loop[],
  curveless: readonly Coedge[],
  trace: FaceTrace,
  findings: Measured['findings'],
): Measured {
  return {
    loops,
    curveless,
    trace,
    region: undefined,
    findings,
    traces: undefined,
    seenIn: undefined,
    earlier: undefined,
  };
}

/** Repairs try a change and undo it, so this many earlier states of a face or an edge are kept. */
const EARLIER_STATES = 3;

/** The earlier state that holds again, or else a new one. It goes to the front of the list that `latest` starts. */
function recalled<State extends { earlier: State | undefined }>(
  latest: State | undefined,
  holds: (state: State) => boolean,
  make: () => State,
): State {
  let last = latest;
  for (let depth = 1; last?.earlier && depth < EARLIER_STATES && !holds(last.earlier); depth++) last = last.earlier;
  const state = last?.earlier && holds(last.earlier) ? last.earlier : make();
  if (last) last.earlier = state.earlier;
  state.earlier = latest;
  return state;
}

const FEW_COEDGES = 24;

function findTrace(measured: Measured, coedge: Coedge): CoedgeTrace | undefined {
  const { coedges } = measured.trace;
  if (coedges.length > FEW_COEDGES)
    return (measured.traces ??= new Map(coedges.map((trace) => [trace.coedge, trace]))).get(coedge);
  for (const trace of coedges) if (trace.coedge === coedge) return trace;
  return undefined;
}

/** The measurements of one body. Each is made once, and again when what it depends on has changed. */
export class Survey {
  /** A point of the body, which integrals are taken from so that a distant part loses no digits. */
  readonly origin: Vec3;
  private readonly edges: Map<Edge, EdgeSamples>;
  private readonly measured: Map<Face, Measured>;
  private currentAdjacency: Adjacency | undefined = undefined;
  private pause: Pause | undefined = undefined;

  /** It shares its measurements with `partner`, a survey of the same faces under another grouping. */
  constructor(
    readonly body: Body,
    partner?: Survey,
  ) {
    const bounded = this.faces.find((face) => coedgesOf(face).length);
    this.origin = partner?.origin ?? (bounded ? coedgesOf(bounded)[0].edge.start.point : ORIGIN);
    this.edges = partner?.edges ?? new Map();
    this.measured = partner?.measured ?? new Map();
  }

  /** For measuring faces and edges that belong to no body yet. */
  static ofLooseFaces(faces: readonly Face[] = []): Survey {
    return new Survey({ id: NEW, name: '', kind: 'sheet', shells: [{ id: NEW, closed: false, faces }] });
  }

  /** Takes over what another survey has measured of these faces. */
  learnFrom(other: Survey, faces: readonly Face[]): void {
    for (const face of faces) {
      const known = other.measured.get(face);
      if (known)
        this.measured.set(
          face,
          other.origin === this.origin ? known : newMeasured(known.loops, known.curveless, known.trace, known.findings),
        );
      for (const { edge } of coedgesOf(face)) {
        const samples = other.edges.get(edge);
        if (samples) this.edges.set(edge, samples);
      }
    }
  }

  get faces(): Face[] {
    return facesOf(this.body);
  }

  get adjacency(): Adjacency {
    return (this.currentAdjacency ??= new Adjacency(this.faces));
  }

  /** Call after changing a shell's faces, a face's loops or an edge's vertices. Geometry needs no such call. */
  topologyChanged(): void {
    this.currentAdjacency = undefined;
  }

  /** For work that changes nothing: each face is then compared with its measurements once, and not at every question. */
  whileUnchanged<Result>(work: () => Result): Result {
    this.pause = { face: undefined, measured: undefined, samples: undefined };
    try {
      return work();
    } finally {
      this.pause = undefined;
    }
  }

  /** Undefined for an edge without a curve. */
  samplesOf(edge: Edge): EdgeSamples | undefined {
    const { pause } = this;
    if (pause?.samples?.edge === edge) return pause.samples;
    const known = this.edges.get(edge);
    const samples = known?.isCurrent ? known : edge.curve && this.sampleAnew(edge, edge.curve, known);
    if (pause) pause.samples = samples;
    return samples;
  }

  private sampleAnew(edge: Edge, curve: Curve, known: EdgeSamples | undefined): EdgeSamples {
    const samples = recalled(
      known,
      ({ isCurrent }) => isCurrent,
      () => new EdgeSamples(edge, curve),
    );
    this.edges.set(edge, samples);
    return samples;
  }

  /** Undefined for a face without a surface. */
  traceOf(face: Face): FaceTrace | undefined {
    return this.measure(face)?.trace;
  }

  coedgeTraceOf(face: Face, coedge: Coedge): CoedgeTrace | undefined {
    const known = this.measured.get(face);
    const trace = known && known.trace.surface === face.surface ? findTrace(known, coedge) : undefined;
    if (trace?.samples.isCurrent) return trace;
    const measured = this.measure(face);
    return measured && findTrace(measured, coedge);
  }

  /** Undefined unless the face has a surface and all of its boundary. */
  regionOf(face: Face): FaceRegion | undefined {
    const measured = this.measure(face);
    if (!measured || face.unreadable || measured.curveless.length) return undefined;
    return (measured.region ??= new FaceRegion(measured.trace, this.origin));
  }

  /** Remembers what `find` says about a face under a tolerance, until the face changes. */
  finding<Result>(face: Face, find: (face: Face, survey: this) => Result, tolerance: number): Result {
    const measured = this.measure(face);
    if (!measured) return find(face, this);
    const findings = (measured.findings ??= new Map<unknown, Finding>());
    let finding = findings.get(find);
    if (finding?.tolerance !== tolerance) findings.set(find, (finding = { tolerance, result: find(face, this) }));
    return finding.result as Result;
  }

  /** Around the edges of these faces. */
  boxOf(faces: readonly Face[]): Box {
    const box = new Box();
    for (const face of faces) {
      for (const { edge } of coedgesOf(face)) {
        const samples = this.samplesOf(edge);
        if (!samples || samples.curve.kind === 'line') box.add(edge.start.point).add(edge.end.point);
        else for (const point of samples.points) box.add(point);
      }
    }
    return box;
  }

  private measure(face: Face): Measured | undefined {
    const { pause } = this;
    if (!pause) return this.measureAnew(face);
    if (pause.face === face) return pause.measured;
    const known = this.measured.get(face);
    const measured = known?.seenIn === pause ? known : this.measureAnew(face);
    if (measured) measured.seenIn = pause;
    pause.face = face;
    return (pause.measured = measured);
  }

  /** Unless what is known still holds. */
  private measureAnew(face: Face): Measured | undefined {
    const { surface } = face;
    if (!surface) return undefined;
    const known = this.measured.get(face);
    if (known && describes(known, face)) return known;
    const measured = recalled(
      known,
      (state) => describes(state, face),
      () => {
        const curveless = coedgesOf(face).filter(({ edge }) => !edge.curve);
        return newMeasured(face.loops, curveless, traceFace(face, surface, this, known?.trace), undefined);
      },
    );
    this.measured.set(face, measured);
    return measured;
  }
}

function describes({ loops, curveless, trace }: Measured, face: Face): boolean {
  if (loops !== face.loops || trace.surface !== face.surface || trace.sameSense !== face.sameSense) return false;
  for (const { edge } of curveless) if (edge.curve) return false;
  for (const { samples } of trace.coedges) if (!samples.isCurrent) return false;
  return true;
}
