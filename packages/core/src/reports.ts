import type { RunReport, Warning } from './backend.js';

/** Drops repeats, and keeps the order. */
export function uniqueWarnings(warnings: Iterable<Warning>): Warning[] {
  return [...new Map(Array.from(warnings, (warning) => [`${warning.code} ${warning.message}`, warning])).values()];
}

/** The report of a wrapper named `backend` whose answer was made from the runs in `parts`. */
export function combineReports(backend: string, parts: readonly RunReport[]): RunReport {
  const byBackend = new Map<string, number>();
  let shots = 0;
  for (const part of parts) {
    shots += part.shots;
    for (const [id, n] of Object.entries(part.shotsByBackend ?? {})) byBackend.set(id, (byBackend.get(id) ?? 0) + n);
  }
  const cut = parts.findLast((part) => part.cut)?.cut;
  const details = parts.findLast((part) => part.details)?.details;
  return {
    backend,
    shots,
    warnings: uniqueWarnings(parts.flatMap((part) => part.warnings)),
    ...(byBackend.size > 0 && { shotsByBackend: Object.fromEntries(byBackend) }),
    ...(cut && { cut }),
    ...(details && { details }),
  };
}
