import { massPropertiesOf, placeMass, totalMass, type Mass } from '../brep/mass-properties.ts';
import type { EntityId } from '../brep/model.ts';
import { checkPart, type CheckedBody } from '../check/checked-body.ts';
import { DEFECT_TYPES, type Defect } from '../check/defect.ts';
import { freeEdgesOf } from '../check/edge-uses.ts';
import { vertexGapsOfEdge, vertexGapsOfFace } from '../check/gaps.ts';
import { isWatertight } from '../check/orientation.ts';
import type { CadDocument, LoadedPart, ReadProblem } from '../formats/document.ts';
import { maxOf, sumOf } from '../math/scalar.ts';
import type { Transform } from '../math/transform.ts';
import { isFiniteVector } from '../math/vec3.ts';
import type { SewingOptions } from '../repair/sew/batches.ts';
import { withUnsewnFaces } from '../repair/sew/unsewn.ts';
import type { ReportedDefect, Summary } from './report.ts';

// What is kept of a part once it has been checked: small, so that its geometry can go.

export interface BodyFindings {
  readonly id: EntityId;
  readonly isSolid: boolean;
  readonly faces: number;
  readonly freeEdges: number;
  readonly maxGap: number;
  readonly size: number;
  readonly tolerance: number;
  readonly area: Mass;
  /** Undefined for a sheet, and for a solid that is open or could not be measured. */
  readonly volume: Mass | undefined;
}

export interface PartFindings {
  readonly key: string;
  readonly placements: readonly Transform[];
  readonly bodies: readonly BodyFindings[];
  readonly defects: readonly ReportedDefect[];
}

/** Six digits say all that was measured. Nothing that is not finite reaches a report. */
export function rounded(value: number, digits: number = 6): number {
  return Number.isFinite(value) ? Number(value.toPrecision(digits)) + 0 : Number.MAX_VALUE;
}

export const FINE_DIGITS = 10;

export function reportDefect(document: CadDocument, part: string, defect: Defect): ReportedDefect {
  const { kind, position, value, message } = defect;
  // An entity that the file only implies has no number, and is known by its face.
  const [entity = '', ...related] = [defect.entity, ...(defect.related ?? [])]
    .filter(({ id }) => id)
    .map(({ id }) => document.label(id));
  return {
    kind,
    ...DEFECT_TYPES[kind],
    part,
    entity,
    related,
    position: position && isFiniteVector(position) ? position.map((x) => rounded(x, FINE_DIGITS)) : null,
    value: value !== undefined && Number.isFinite(value) ? rounded(value) : null,
    message,
    status: 'remaining',
  };
}

export function reportProblems(
  document: CadDocument,
  part: string,
  problems: readonly ReadProblem[],
): ReportedDefect[] {
  const distinct = new Map(problems.map((problem) => [problem.message, problem]));
  return [...distinct.values()].map(({ kind, entity, message }) =>
    reportDefect(document, part, { kind, entity: { id: entity }, message }),
  );
}

function findingsOfBody({ inspection }: CheckedBody): BodyFindings {
  const { body, faces, size, tolerance } = inspection;
  const { area, volume, isComplete } = massPropertiesOf(inspection, faces);
  const isSolid = body.kind === 'solid';
  let maxGap = maxOf(faces, (face) => inspection.traceOf(face)?.gap ?? 0);
  for (const edge of inspection.adjacency.uses.keys())
    for (const { gap } of vertexGapsOfEdge(edge, inspection)) maxGap = Math.max(maxGap, gap);
  for (const face of faces)
    for (const { gap } of vertexGapsOfFace(face, inspection, maxGap)) maxGap = Math.max(maxGap, gap);
  return {
    id: body.id,
    isSolid,
    faces: faces.length,
    freeEdges: sumOf(body.shells, (shell) => freeEdgesOf(shell, inspection).length),
    maxGap,
    size,
    tolerance,
    area,
    volume: isSolid && isComplete && body.shells.every((shell) => isWatertight(shell, inspection)) ? volume : undefined,
  };
}

export interface ExaminedPart {
  readonly checked: readonly CheckedBody[];
  readonly findings: PartFindings;
}

export function examinePart(
  document: CadDocument,
  key: string,
  { part, problems, survey }: LoadedPart,
  tolerances: SewingOptions,
  onProgress?: (fraction: number) => void,
): ExaminedPart {
  const checked = withUnsewnFaces(checkPart(part, tolerances, onProgress, survey), tolerances);
  const defects = [
    ...reportProblems(document, part.name, problems),
    ...checked.flatMap((body) => body.defects.map((defect) => reportDefect(document, part.name, defect))),
  ];
  const bodies = checked.map((body) => body.inspection.whileUnchanged(() => findingsOfBody(body)));
  return { checked, findings: { key, placements: part.placements, bodies, defects } };
}

export interface PlacedBody {
  readonly body: BodyFindings;
  readonly placement: Transform;
}

export interface Totals {
  readonly area: Mass;
  /** Undefined unless there are solids and all of them have a volume. */
  readonly volume: Mass | undefined;
}

export function totalsOf(placed: readonly PlacedBody[]): Totals {
  const solids = placed.filter(({ body }) => body.isSolid);
  const volumes = solids.flatMap(({ body, placement }) => (body.volume ? [placeMass(body.volume, placement, 3)] : []));
  return {
    area: totalMass(placed.map(({ body, placement }) => placeMass(body.area, placement, 2))),
    volume: solids.length && volumes.length === solids.length ? totalMass(volumes) : undefined,
  };
}

export function placedBodiesOf(parts: readonly PartFindings[]): PlacedBody[] {
  return parts.flatMap(({ bodies, placements }) =>
    placements.flatMap((placement) => bodies.map((body) => ({ body, placement }))),
  );
}

export function summarize(parts: readonly PartFindings[], defects: readonly ReportedDefect[]): Summary {
  const bodies = parts.flatMap((part) => part.bodies);
  const placed = placedBodiesOf(parts);
  const { area, volume } = totalsOf(placed);
  const solids = sumOf(placed, ({ body }) => Number(body.isSolid));
  const centre = solids ? volume?.centre : area.size ? area.centre : undefined;
  const errors = sumOf(defects, ({ severity }) => Number(severity === 'error'));
  return {
    solids,
    faces: sumOf(bodies, ({ faces }) => faces),
    freeEdges: sumOf(bodies, ({ freeEdges }) => freeEdges),
    maxGap: rounded(maxOf(bodies, ({ maxGap }) => maxGap)),
    volume: volume ? rounded(volume.size, FINE_DIGITS) : solids ? null : 0,
    area: rounded(area.size, FINE_DIGITS),
    centroid: centre?.map((x) => rounded(x, FINE_DIGITS)) ?? null,
    errors,
    warnings: defects.length - errors,
  };
}
