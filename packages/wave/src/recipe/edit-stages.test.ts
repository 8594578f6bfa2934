import { expect, it } from 'vitest';
import { insertStage, moveStage, replaceStage, withoutStages } from './edit-stages.js';

const stage = (stageName) => Object.assign((stream) => stream, { stageName });
const stages = Object.freeze([...'abc'].map(stage));

it.each([
  ['b', () => withoutStages(stages, 'c', 'a')],
  ['axc', () => replaceStage(stages, 'b', stage('x'))],
  ['xabc', () => insertStage(stages, stage('x'), { before: 'a' })],
  ['abcx', () => insertStage(stages, stage('x'), { after: 'c' })],
  ['bac', () => moveStage(stages, 'a', { before: 'c' })],
  ['acb', () => moveStage(stages, 'c', { after: 'a' })],
])('edits a copy of abc into %s', (names, edit) => {
  expect(edit().map(({ stageName }) => stageName)).toEqual([...names]);
});

it.each([
  () => withoutStages(stages, 'z'),
  () => replaceStage(stages, 'z', stage('x')),
  () => insertStage(stages, stage('x'), { after: 'z' }),
  () => moveStage(stages, 'z', { after: 'a' }),
])('lists the stages where a name is unknown (%#)', (edit) => {
  expect(edit).toThrow('Expected one of a, b, c for the stage but received "z".');
});

it.each([undefined, 'a', {}, { before: 'a', after: 'b' }])('refuses the place %j', (place) => {
  expect(() => insertStage(stages, stage('x'), place)).toThrow('{ before: NAME } or { after: NAME }');
});
