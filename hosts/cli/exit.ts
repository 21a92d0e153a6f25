export const Exit = Object.freeze({ failed: 1, badInput: 2, unreachable: 3, notAllowed: 4 });

/** Ends the command with one line and an exit code. */
export class CommandError extends Error {
  readonly exitCode: number;

  constructor(exitCode: number, message: string) {
    super(message);
    this.exitCode = exitCode;
  }
}
