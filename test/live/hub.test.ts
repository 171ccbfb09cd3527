import { setTimeout as sleep } from "node:timers/promises";
import { GraphQLError } from "graphql";
import { expect, onTestFinished, test, vi } from "vitest";
import { LiveHub } from "../../resolvers/live/hub.js";

/** A live query of one number, on a database that only signals. */
function watchNumber(seesAllCommits = true) {
  const state = { value: 0, runs: 0, isDown: false, signal: () => {} };
  const listen = (_kind, listener) => {
    state.signal = () => listener({ kind: "data" });
    return () => {};
  };
  const stream = new LiveHub({ listen, seesAllCommits }, 10).subscribe({
    key: "number",
    statement: undefined,
    async run() {
      const data = String(state.value);
      state.runs++;
      await sleep(1);
      return state.isDown ? { errors: [new GraphQLError("down", { extensions: { code: "UNAVAILABLE" } })] } : { data };
    },
  });
  onTestFinished(() => void stream.return());
  const change = (value: number) => {
    state.value = value;
    state.signal();
  };
  return { state, change, next: async () => (await stream.next()).value.data };
}

test("a burst of changes is merged, and its last is not missed", async () => {
  const { state, change, next } = watchNumber();
  await next();
  await sleep(50);
  for (let value = 1; value <= 100; value++) change(value);
  expect([await next(), await next()]).toEqual(["1", "100"]);
  expect(state.runs).toBe(3);
});

test("a reader that falls behind gets the latest result, and no queue", async () => {
  const { state, change, next } = watchNumber();
  await next();
  for (const value of [1, 2, 3, 3]) {
    const { runs } = state;
    change(value);
    await vi.waitFor(() => expect(state.runs).toBeGreaterThan(runs));
  }
  expect(await next()).toBe("3");
});

test("a change during an outage arrives after it, with no error between", async () => {
  const { state, change, next } = watchNumber();
  await next();
  state.isDown = true;
  change(1);
  await vi.waitFor(() => expect(state.runs).toBe(2));
  await sleep(20);
  state.isDown = false;
  expect(await next()).toBe("1");
});

test("a database that does not signal all commits is polled", async () => {
  const { state, next } = watchNumber(false);
  await next();
  state.value = 1;
  expect(await next()).toBe("1");
});
