#!/usr/bin/env node
import { Command } from 'commander';
import { addCheckCommand } from './check.ts';
import { describeFailure, EXIT_FAILED } from './exit.ts';
import { addHealCommand } from './heal.ts';
import { addLoftCommand } from './loft.ts';
import { addResurfaceCommand } from './resurface.ts';
import { addServeCommand } from './serve.ts';
import { packageVersion } from './version.ts';
import { addWorkerCommand } from './worker.ts';

/** Only when asked, since finding the package takes as long as reading a small file. */
function printVersion(): never {
  console.log(packageVersion());
  process.exit();
}

const program = new Command('brepair')
  .description('Heals CAD files with geometry, not wider tolerances. Lengths are millimetres and angles degrees.')
  .option('-V, --version', 'output the version number')
  .on('option:version', printVersion)
  .showHelpAfterError('Run with --help for usage.')
  .addHelpText('after', '\nExit status: 0 clean or healed; 2 errors remain; 1 refused or failed.');

addCheckCommand(program);
addHealCommand(program);
addResurfaceCommand(program);
addLoftCommand(program);
addServeCommand(program);
addWorkerCommand(program);

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  console.error(`brepair: ${describeFailure(error)}`);
  process.exitCode = EXIT_FAILED;
});
