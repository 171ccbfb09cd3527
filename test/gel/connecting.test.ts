import { once } from "node:events";
import { createServer } from "node:net";
import { inspect } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import { isUnavailable } from "../../database/errors.js";
import { openGel } from "../../database/gel/open.js";
import { gelDsn } from "../support/gel.js";

const PASSWORD = "Zq7-secret";
const refusal = (gel) => openGel({ gel }).then(expect.unreachable, (error) => error);

afterEach(() => vi.unstubAllEnvs());

async function closedPort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

test("a server that is not there is named, without the password", async () => {
  const port = await closedPort();
  const error = await refusal(`gel://admin:${PASSWORD}@127.0.0.1:${port}/shop`);
  expect(isUnavailable(error)).toBe(true);
  expect(error.message).toContain(`127.0.0.1:${port}, branch 'shop'`);
  expect(inspect(error)).not.toContain(PASSWORD.slice(0, 3));
});

test.each([
  `gel://admin:${PASSWORD}@127.0.0.1:port/main`,
  `gel://admin:${PASSWORD}@127.0.0.1/main?password=${PASSWORD}`,
  `admin:${PASSWORD}@127.0.0.1`,
  `postgres://admin:${PASSWORD}@127.0.0.1/main`,
])("a malformed DSN is refused without being quoted: %s", async (dsn) => {
  const given = await refusal(dsn);
  vi.stubEnv("GEL_DSN", dsn);
  for (const error of [given, await refusal(true)]) {
    expect(error.message).toMatch(/^cannot find the Gel server: /);
    expect(inspect(error)).not.toContain(PASSWORD);
  }
});

test("without a DSN, the client's own variables name the server", async () => {
  const port = await closedPort();
  vi.stubEnv("GEL_DSN", undefined);
  vi.stubEnv("GEL_HOST", "127.0.0.1");
  vi.stubEnv("GEL_PORT", String(port));
  vi.stubEnv("GEL_BRANCH", "shop");
  expect((await refusal(true)).message).toContain(`127.0.0.1:${port}, branch 'shop'`);
});

test.runIf(gelDsn?.includes("tls_security=insecure"))(
  "a certificate that nobody vouches for is refused, unless the user says otherwise",
  async () => {
    vi.stubEnv("GEL_CLIENT_TLS_SECURITY", undefined);
    const url = new URL(gelDsn);
    url.searchParams.delete("tls_security");
    expect((await refusal(url.href)).message).toMatch(/certificate.*GEL_TLS_CA_FILE/);

    vi.stubEnv("GEL_CLIENT_TLS_SECURITY", "insecure");
    await (await openGel({ gel: url.href })).close();
    url.searchParams.set("tls_security", "strict");
    expect((await refusal(url.href)).message).toMatch(/certificate/);
  },
);
