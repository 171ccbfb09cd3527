// Opens a WebSocket. The request passes the same checks and middleware as any other before it is upgraded.
import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { handleProtocols } from "graphql-ws";
import { WebSocketServer } from "ws";
import type { Incoming, Reply } from "../../http/message.js";
import { NodeIncoming } from "../../http/node.js";
import type { Handler } from "../handler.js";
import { Connection } from "./connection.js";

export async function upgrade(handler: Handler, request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
  let accepted: Incoming | undefined;
  const reply = await handler.handle(new NodeIncoming(request, socket), (incoming) => {
    accepted = incoming;
    return { status: 200, headers: {}, body: null };
  });
  const incoming = accepted;
  if (!incoming || reply.status !== 200) return refuse(socket, reply);
  const maxPayload = handler.service.settings.limits.bodyBytes;
  const server = new WebSocketServer({ noServer: true, clientTracking: false, handleProtocols, maxPayload });
  server.handleUpgrade(request, socket, head, (opened) => new Connection(opened, incoming, handler));
}

function refuse(socket: Duplex, reply: Reply): void {
  const status = Math.max(reply.status, 400);
  const body = reply.status >= 400 && typeof reply.body === "string" ? reply.body : "";
  const headers = ["Connection: close", "Content-Type: application/json", `Content-Length: ${Buffer.byteLength(body)}`];
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers.join("\r\n")}\r\n\r\n${body}`, () =>
    socket.destroy(),
  );
}
