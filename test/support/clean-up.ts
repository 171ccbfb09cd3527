// What a test file opened is closed when the file ends, last first.
const steps: (() => unknown)[] = [];

export function atEndOfFile(step: () => unknown) {
  steps.push(step);
}

export async function cleanUp() {
  for (const step of steps.splice(0).reverse()) await step();
}
