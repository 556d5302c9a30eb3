// A process of its own, for breaking-changes.ts. It reads a request as JSON, and writes a list of changes.
import { readFileSync } from 'node:fs';
import { planBreakingChanges } from '../transforms/run/plan-project.js';
import type { Request } from './breaking-changes.js';

const { options, isPromising } = JSON.parse(readFileSync(0, 'utf8')) as Request;
void planBreakingChanges(options, isPromising).then((changes) => process.stdout.write(JSON.stringify(changes)));
