import { OpusDecoder } from "opus-decoder";
import { SPEAKING_RATE } from "../../transport/link.ts";
import { type ByteReader, mixDown, type Samples } from "./decoder.ts";

const PAGE_HEADER_BYTES = 27;
const MAX_CHANNELS = 8;
const FIRST_PAGE = 0b10;
/** No audio packet is this long. Tags with a picture are, and only their start is kept. */
const MAX_PACKET_BYTES = 65_536;
/** Ogg Opus counts its samples at 48 kHz. */
const COUNTED_PER_SAMPLE = 48_000 / SPEAKING_RATE;

interface Packet {
  data: Buffer;
  beginsStream: boolean;
}

interface Stream {
  decoder: OpusDecoder<typeof SPEAKING_RATE>;
  gain: number;
  /** Samples still to drop, which the encoder put before the sound. */
  skip: number;
}

async function* readPackets(bytes: ByteReader): AsyncIterable<Packet> {
  let data: Buffer = Buffer.alloc(0);
  for (;;) {
    const header = await bytes.read(PAGE_HEADER_BYTES);
    if (header.length < PAGE_HEADER_BYTES || header.toString("latin1", 0, 4) !== "OggS") {
      return;
    }
    for (const length of await bytes.read(header.readUInt8(26))) {
      const segment = await bytes.read(length);
      if (segment.length < length) {
        return;
      }
      data = data.length < MAX_PACKET_BYTES ? Buffer.concat([data, segment]) : data;
      if (length < 255) {
        yield { data, beginsStream: (header.readUInt8(5) & FIRST_PAGE) !== 0 };
        data = Buffer.alloc(0);
      }
    }
  }
}

/** Reads the identification header of RFC 7845, 5.1. */
async function openStream(head: Buffer): Promise<Stream> {
  if (head.length < 19 || head.toString("latin1", 0, 8) !== "OpusHead") {
    throw new Error("holds Ogg audio that is not Opus");
  }
  const channels = head.readUInt8(9);
  if (channels < 1 || channels > MAX_CHANNELS) {
    throw new Error(`has ${channels} channels, outside 1 to ${MAX_CHANNELS}`);
  }
  const mapping = head.readUInt8(18) !== 0 && {
    streamCount: head.readUInt8(19),
    coupledStreamCount: head.readUInt8(20),
    channelMappingTable: [...head.subarray(21, 21 + channels)],
  };
  const decoder = new OpusDecoder({ sampleRate: SPEAKING_RATE, channels, ...mapping });
  await decoder.ready;
  const gain = 10 ** (head.readInt16LE(16) / (20 * 256));
  return { decoder, gain, skip: Math.round(head.readUInt16LE(10) / COUNTED_PER_SAMPLE) };
}

function decodePacket(stream: Stream, packet: Buffer): Samples {
  const { channelData, samplesDecoded } = stream.decoder.decodeFrame(packet);
  const skipped = Math.min(stream.skip, samplesDecoded);
  stream.skip -= skipped;
  const pcm = mixDown(
    samplesDecoded - skipped,
    channelData.length,
    (index, channel) => (channelData[channel]?.[skipped + index] ?? 0) * stream.gain,
  );
  return { pcm, sampleRate: SPEAKING_RATE };
}

/** Files that were joined end to end play one after the other. */
export async function* decodeOggOpus(bytes: ByteReader): AsyncIterable<Samples> {
  let stream: Stream | undefined;
  try {
    for await (const { data, beginsStream } of readPackets(bytes)) {
      if (beginsStream || !stream) {
        const next = await openStream(data);
        stream?.decoder.free();
        stream = next;
      } else if (data.length > 0 && data.toString("latin1", 0, 8) !== "OpusTags") {
        yield decodePacket(stream, data);
      }
    }
  } finally {
    stream?.decoder.free();
  }
}
