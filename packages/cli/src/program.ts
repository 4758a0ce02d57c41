import { Command, CommanderError } from 'commander';
import { addCheck } from './check/command.js';
import { addExplain, addQuery } from './query/commands.js';
import { addTest } from './test/command.js';
import { addTypes } from './types/command.js';
import { addUi } from './ui/command.js';
import { addReplay } from './replay/command.js';
import { printErrorAsJson, reportError } from './shell/report.js';
import { EXIT, Terminal, type Streams } from './shell/terminal.js';
import { UsageError } from './shell/usage-error.js';

/** Each adds one command to the program. */
const COMMANDS: readonly ((program: Command, terminal: Terminal) => void)[] = [
  addCheck,
  addTest,
  addQuery,
  addExplain,
  addTypes,
  addReplay,
  addUi,
];

const EXIT_CODES = `
Exit codes:
  0  all is well
  1  findings: an error or a warning in the policy, a failed test, a denial, outdated types,
     a decision that replay lists
  2  the command could not do its work: a wrong argument, or input that it cannot read`;

/** Runs the `portcullis` command, and resolves to its exit code. */
export async function run(args: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  const program = new Command('portcullis')
    .description('Check, test and question Polar policies.')
    .addHelpText('after', EXIT_CODES)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => linesOf(text).forEach((line) => terminal.print(line)),
      writeErr: (text) => linesOf(text).forEach((line) => terminal.warn(line)),
    })
    .hook('preAction', (_, command) => void (terminal.wantsJson = command.opts().json === true));

  for (const add of COMMANDS) add(program, terminal);
  for (const command of program.commands) command.option('--json', 'write the result as JSON');

  try {
    await program.parseAsync(args, { from: 'user' });
    return terminal.exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) reportError(terminal, error);
    else if (error.exitCode === 0) return EXIT.fine;
    // Commander has written its message, and has given up before it could say which options were set.
    else if (args.includes('--json')) printErrorAsJson(terminal, new UsageError(problemIn(error)));
    return EXIT.misuse;
  }
}

function problemIn({ code, message }: CommanderError): string {
  return code === 'commander.help' ? 'there is no such command' : message.replace(/^error: /, '');
}

function linesOf(text: string): string[] {
  return text.replace(/\n$/, '').split('\n');
}
