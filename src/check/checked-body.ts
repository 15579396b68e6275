import type { Part } from '../brep/model.ts';
import { Survey } from '../brep/survey.ts';
import { checkBody } from './checks.ts';
import { Inspection, type Defect, type Tolerances } from './defect.ts';

export interface CheckedBody {
  readonly inspection: Inspection;
  readonly defects: readonly Defect[];
}

/** `onProgress` is told what share is done. `earlier` holds what a reader has measured already. */
export function checkPart(
  part: Part,
  tolerances: Tolerances,
  onProgress?: (fraction: number) => void,
  earlier?: Survey,
): CheckedBody[] {
  return part.bodies.map((body, i) => {
    const survey = new Survey(body);
    if (earlier) survey.learnFrom(earlier, survey.faces);
    const inspection = new Inspection(body, tolerances, survey);
    return {
      inspection,
      defects: inspection.whileUnchanged(() =>
        checkBody(inspection, (fraction) => onProgress?.((i + fraction) / part.bodies.length)),
      ),
    };
  });
}
