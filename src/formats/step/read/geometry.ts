import { BrepairError } from '../../../errors.ts';
import type { Curve } from '../../../geometry/curve.ts';
import type { Surface } from '../../../geometry/surface.ts';
import type { Interval } from '../../../math/scalar.ts';
import type { Entity } from '../syntax/entity.ts';
import type { StepFile } from '../syntax/file.ts';
import { MAX_NESTING } from '../syntax/parser.ts';
import { PlacementReader } from './placements.ts';

/** A curve as a record means it. A trimmed curve keeps its whole basis, since an edge is cut by its vertices. */
export interface CurveUse {
  readonly curve: Curve;
  /** Whether the record runs the way that the curve's parameter grows. */
  readonly sense: boolean;
  /** Increasing, and infinite for an unbounded curve. */
  readonly range: Interval;
  /** Our parameter for one unit of the file's. */
  readonly parameterScale: number;
}

export interface SurfaceUse {
  readonly surface: Surface;
  /** Whether the record's normal is the surface's. */
  readonly sense: boolean;
  readonly ranges: readonly [Interval, Interval];
  readonly parameterScales: readonly [number, number];
}

interface Decoders {
  curve(entity: Entity, reader: GeometryReader): CurveUse;
  surface(entity: Entity, reader: GeometryReader): SurfaceUse;
}

/** Follows references between curves and surfaces: each record once, and never round a cycle. */
export class GeometryReader {
  private readonly curves: Map<number, CurveUse> = new Map();
  private readonly surfaces: Map<number, SurfaceUse> = new Map();

  constructor(
    readonly placements: PlacementReader,
    private readonly decoders: Decoders,
    private readonly path: number[] = [],
  ) {}

  /** For curves in a surface's parameter space, whose coordinates are no lengths. */
  inParameterSpace(): GeometryReader {
    const { file, units } = this.placements;
    return new GeometryReader(new PlacementReader(file, { ...units, length: 1 }), this.decoders, this.path);
  }

  curve(id: number, user: number): CurveUse {
    return this.curves.get(id) ?? this.read(this.curves, id, user, (entity) => this.decoders.curve(entity, this));
  }

  surface(id: number, user: number): SurfaceUse {
    return this.surfaces.get(id) ?? this.read(this.surfaces, id, user, (entity) => this.decoders.surface(entity, this));
  }

  curveAt(owner: Entity, index: number): CurveUse {
    return this.curve(owner.reference(index), owner.id);
  }

  surfaceAt(owner: Entity, index: number): SurfaceUse {
    return this.surface(owner.reference(index), owner.id);
  }

  private read<Use>(known: Map<number, Use>, id: number, user: number, decode: (entity: Entity) => Use): Use {
    const { file } = this.placements;
    refuseCycle(this.path, id, file);
    this.path.push(id);
    try {
      const use = decode(file.entity(id, user));
      known.set(id, use);
      return use;
    } finally {
      this.path.pop();
    }
  }
}

/** Throws if `id` is already on the path of references that led to it, or if that path is too long. */
export function refuseCycle(path: readonly number[], id: number, file: StepFile): void {
  if (path.includes(id)) {
    const cycle = [...path.slice(path.indexOf(id)), id].map((step) => `#${step}`).join(' → ');
    throw new BrepairError('malformed-input', `Record ${file.describe(id)} is part of a reference cycle: ${cycle}`);
  }
  if (path.length >= MAX_NESTING) {
    throw new BrepairError(
      'limit-exceeded',
      `Record ${file.describe(id)} is nested deeper than the limit of ${MAX_NESTING}`,
    );
  }
}
