import { QError } from '@q/core';
import { mapCounts } from '@q/core/internal';
import type { Outcomes } from '@q/provider-kit';
import type { MeasurementCounts, Measurements } from './replies.js';

function mismatch(): QError {
  return new QError('BACKEND_FAILED', "IQM's result does not fit the circuit's measurements.");
}

/** Each shot, with character k read from `keys[k]`. Every key measured one qubit. */
export function fromMeasurements(measurements: Measurements | undefined, keys: readonly string[]): Outcomes {
  const columns = keys.map((key) => measurements?.[key]);
  const shots = columns[0]?.length ?? 0;
  if (!columns.every((column) => column?.length === shots && column.every((row) => row.length === 1))) throw mismatch();
  return { memory: Array.from({ length: shots }, (_, shot) => columns.map((column) => column![shot]![0]).join('')) };
}

/** As `fromMeasurements`. The server joins the keys in an order of its own. */
export function fromCounts(reply: MeasurementCounts | undefined, keys: readonly string[]): Outcomes {
  const places = keys.map((key) => reply?.measurement_keys.indexOf(key) ?? -1);
  if (!reply || places.includes(-1)) throw mismatch();
  const counts = mapCounts(reply.counts, (bits) => {
    if (bits.length !== reply.measurement_keys.length) throw mismatch();
    return places.map((place) => bits[place]).join('');
  });
  return { counts };
}
