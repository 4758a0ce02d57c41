import { groupBy, type TestFailure, type TestOutcome } from '../../../polar/src/index.js';
import { problemOf } from '../shell/report.js';
import { escaped, unstyled } from '../shell/terminal.js';
import { explanationLines } from '../shell/tree.js';

/** JUnit XML, with a suite for each file. */
export function junitXml(tests: readonly TestOutcome[]): string {
  const suites = groupBy(tests, ({ file }) => file).flatMap((inFile) => [
    `  <testsuite name="${xml(inFile[0].file)}" ${countsOf(inFile)}>`,
    ...inFile.map(testCase),
    '  </testsuite>',
  ]);
  const declaration = '<?xml version="1.0" encoding="UTF-8"?>';
  return [declaration, `<testsuites name="portcullis" ${countsOf(tests)}>`, ...suites, '</testsuites>', ''].join('\n');
}

function countsOf(tests: readonly TestOutcome[]): string {
  return `tests="${tests.length}" failures="${tests.filter(({ passed }) => !passed).length}" errors="0"`;
}

/** Most readers show only one `failure` of a test, so it holds them all. */
function testCase({ name, file, line, failures }: TestOutcome): string {
  const opening = `    <testcase name="${xml(name)}" classname="${xml(file)}" file="${xml(file)}" line="${line}"`;
  const [first] = failures;
  if (!first) return `${opening}/>`;
  const details = failures.map((failure) => linesOf(failure).map(xml).join('\n')).join('\n\n');
  const failure = `<failure type="${xml(first.code)}" message="${xml(problemOf(first))}">${details}</failure>`;
  return `${opening}>\n      ${failure}\n    </testcase>`;
}

function linesOf({ message, explanation }: TestFailure): string[] {
  const tree = explanation ? explanationLines(explanation) : [];
  return [...message.split('\n'), ...tree.map((line) => line.map(unstyled).join(''))];
}

/** XML has no way to write controls, half a character, U+FFFE or U+FFFF. */
function xml(text: string): string {
  return escaped(text)
    .replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
