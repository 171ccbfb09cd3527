// The Dump and Restore messages of Gel's protocol, which the `gel` package does not have.
import { _CodecsRegistry, _ReadBuffer, type _ICodec as Codec, type NormalizedConnectConfig } from "gel";
import { WriteBuffer } from "gel/dist/primitives/buffer.js";
import { Connection } from "../connection.js";
import { explain } from "../errors.js";

const tag = (character: string) => character.charCodeAt(0);
const CLIENT = { dump: tag(">"), restore: tag("<"), block: tag("="), end: tag("."), sync: tag("S") };
const SERVER = { dumpHeader: tag("@"), restoreReady: tag("+"), complete: tag("C"), error: tag("E"), state: tag("s") };
const ATTRIBUTE = { blockType: 101, blockId: 110, blockNumber: 111, blockData: 112 };
const DUMP_SECRETS = 1;

export interface DumpHeader {
  /** The server's and the format's versions, as they came. */
  readonly versions: Uint8Array;
  /** Makes the schema and its migrations, and sets the branch's settings and sequences. */
  readonly ddl: string;
  /** The ids of the schema's objects, as they came. */
  readonly ids: Uint8Array;
  readonly tables: readonly Table[];
}

export interface Table {
  /** The id of the object type or the pointer. */
  readonly id: Uint8Array;
  /** The type descriptor of its rows. */
  readonly descriptor: Uint8Array;
}

export interface Block {
  readonly table: Table;
  readonly rows: Uint8Array;
}

function parseHeader(message: Uint8Array): DumpHeader {
  const reader = new _ReadBuffer(message);
  const bytes = () => reader.readBuffer(reader.readInt32());
  const repeat = <Item>(count: number, read: () => Item) => Array.from({ length: count }, read);
  const skipped = (skip: () => void) => {
    const start = message.length - reader.length;
    skip();
    return message.subarray(start, message.length - reader.length);
  };

  const versions = skipped(() => {
    repeat(reader.readInt16(), () => [reader.readInt16(), bytes()]);
    reader.discard(4);
  });
  const ddl = reader.readString();
  const ids = skipped(() => repeat(reader.readInt32(), () => [bytes(), bytes(), reader.discard(16)]));
  const tables = repeat(reader.readInt32(), () => {
    const table = { id: reader.readBuffer(16), descriptor: bytes() };
    reader.discard(reader.readInt16() * 16);
    return table;
  });
  return { versions, ddl, ids, tables };
}

/** Serves one dump or one restore, and is then closed. */
export class BulkConnection extends Connection {
  static override open(config: NormalizedConnectConfig): Promise<BulkConnection> {
    return BulkConnection.connectWithTimeout<BulkConnection>(config, new _CodecsRegistry());
  }

  /** Starts a dump for its header alone. The data follows until the connection is closed. */
  async dumpHeader({ secrets }: { readonly secrets: boolean }): Promise<DumpHeader> {
    const body = new WriteBuffer().writeInt16(0);
    if (this.protocolVersion[0] >= 3) body.writeInt64(secrets ? DUMP_SECRETS : 0);
    this.#send(CLIENT.dump, body);
    this.#send(CLIENT.sync);
    return parseHeader(await this.#receive(SERVER.dumpHeader));
  }

  codecOf({ descriptor }: Table): Codec {
    return this.codecsRegistry.buildCodec(descriptor, this.protocolVersion);
  }

  /** The server runs the DDL and copies the blocks in one transaction, which it commits on the last message. */
  async restore({ versions, ddl, ids, tables }: DumpHeader, blocks: AsyncIterable<Block>): Promise<void> {
    const [attributes, jobs, dependencies] = [0, 1, 0];
    const header = new WriteBuffer().writeInt16(attributes).writeInt16(jobs);
    header.writeBuffer(versions).writeString(ddl).writeBuffer(ids).writeInt32(tables.length);
    for (const { id, descriptor } of tables) header.writeBuffer(id).writeBytes(descriptor).writeInt16(dependencies);
    this.#send(CLIENT.restore, header);
    await this.#receive(SERVER.restoreReady);

    // The server answers no block unless it fails, so its one answer is awaited beside the sending.
    const outcome = this.#receive(SERVER.complete);
    let failed = false;
    outcome.catch(() => {
      failed = true;
    });
    let number = 0;
    for await (const { table, rows } of blocks) {
      if (failed) break;
      const block = new WriteBuffer().writeInt16(Object.keys(ATTRIBUTE).length);
      block.writeInt16(ATTRIBUTE.blockType).writeString("D");
      block.writeInt16(ATTRIBUTE.blockId).writeBytes(table.id);
      block.writeInt16(ATTRIBUTE.blockNumber).writeString(String(number++));
      block.writeInt16(ATTRIBUTE.blockData).writeBytes(rows);
      await this.#send(CLIENT.block, block);
    }
    if (!failed) this.#send(CLIENT.end);
    await outcome;
  }

  /** Resolves once the socket has taken the message or is closed, which bounds what waits in memory. */
  #send(type: number, body = new WriteBuffer()): Promise<void> {
    const bytes = body.unwrap();
    const message = new WriteBuffer().writeChar(type).writeInt32(bytes.length + 4);
    return new Promise((resolve) => this.socket.write(message.writeBuffer(bytes).unwrap(), () => resolve()));
  }

  async #receive(expected: number): Promise<Uint8Array> {
    for (;;) {
      await this._waitForMessage();
      const type = this.buffer.getMessageType();
      if (type === expected) return this.buffer.consumeMessage();
      if (type === SERVER.error) throw explain(this._parseErrorMessage(), "");
      if (type === SERVER.state) this.buffer.discardMessage();
      else this._fallthrough();
    }
  }
}
