import { isInternal } from './surface.js';

/** Each vendor's package exports this by design, for `<vendor>:<device>` to find. */
const SHARED_NAME = 'provider';

/**
 * Where the API breaks its rules: an export has a doc comment, and a name means one thing in all the packages.
 * @param {import('./surface.js').EntryPoint[]} surface
 */
export function faultsOf(surface) {
  /** @type {Map<string, string>} */
  const homes = new Map();
  const faults = [];
  for (const entry of surface) {
    for (const { name, home, comment } of entry.exported) {
      if (home === entry.folder && !comment.trim()) faults.push(`${name} in ${entry.specifier} has no doc comment.`);
      if (isInternal(entry) || name === SHARED_NAME) continue;
      const other = homes.get(name) ?? home;
      if (other !== home) faults.push(`${name} means one thing in @q/${other} and another in @q/${home}.`);
      homes.set(name, home);
    }
  }
  return faults;
}
