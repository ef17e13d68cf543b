import { readFileSync } from 'node:fs';
import type { Target } from '@q/core';
import { ibmTarget } from '@q/provider-kit/internal';
import { corpusPath } from '../../../../tooling/test-support/corpus.js';

export const deviceFile = (path: string): string => readFileSync(corpusPath(`devices/${path}.json`), 'utf8');

export const realTarget = (name: string): Target =>
  ibmTarget(deviceFile(`ibm/conf_${name}`), deviceFile(`ibm/props_${name}`));
