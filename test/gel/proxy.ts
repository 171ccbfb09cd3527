// A TCP proxy on loopback in front of the test server, which can fail in the ways that a network does.
import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";

export async function startProxy(dsn: string) {
  const target = new URL(dsn);
  const sockets = new Set<Socket>();
  const proxy = {
    dsn: "",
    /** `silent` passes nothing, and `loseAnswer` closes a connection in place of passing on the next answer. */
    mode: "open",
    connectionsMade: 0,
    async stop() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
    resume: () => once(server.listen(Number(new URL(proxy.dsn).port), "127.0.0.1"), "listening"),
  };
  const server = createServer((client) => {
    proxy.connectionsMade++;
    const upstream = connect(Number(target.port || 5656), target.hostname);
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay());
      socket.on("error", () => {});
      socket.on("close", () => {
        sockets.delete(socket);
        client.destroy();
        upstream.destroy();
      });
    }
    client.on("data", (data) => proxy.mode !== "silent" && upstream.write(data));
    upstream.on("data", (data) => {
      if (proxy.mode === "open") client.write(data);
      if (proxy.mode !== "loseAnswer") return;
      proxy.mode = "open";
      client.destroy();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = new URL(dsn);
  url.host = `127.0.0.1:${server.address().port}`;
  proxy.dsn = url.href;
  return proxy;
}
