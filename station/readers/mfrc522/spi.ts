import { reasonOf, StationError } from "../../errors.ts";
import { loadNative } from "../native.ts";

/** An open SPI device. */
export interface SpiBus {
  /** Gives as many bytes as it sends. */
  transfer(sent: Buffer): Buffer;
  close(): void;
}

/** The part of the package `spi-device` that is used. */
interface SpiPackage {
  openSync(
    bus: number,
    device: number,
    options: { mode: number; maxSpeedHz: number },
  ): {
    transferSync(
      message: { byteLength: number; sendBuffer: Buffer; receiveBuffer: Buffer }[],
    ): void;
    closeSync(): void;
  };
}

/** A tenth of what the chip takes, which leaves room for long jumper wires. */
const SPEED_HZ = 1_000_000;

export function openSpi(path = "/dev/spidev0.0"): SpiBus {
  const [, bus, chipSelect] = /^\/dev\/spidev(\d+)\.(\d+)$/.exec(path) ?? [];
  if (bus === undefined) {
    throw new StationError("--device must name an SPI device, such as /dev/spidev0.0.");
  }
  const spi = loadNative<SpiPackage>("spi-device", "build-essential python3");
  try {
    const device = spi.openSync(Number(bus), Number(chipSelect), { mode: 0, maxSpeedHz: SPEED_HZ });
    return {
      transfer(sendBuffer: Buffer): Buffer {
        const receiveBuffer = Buffer.alloc(sendBuffer.length);
        device.transferSync([{ byteLength: sendBuffer.length, sendBuffer, receiveBuffer }]);
        return receiveBuffer;
      },
      close: () => device.closeSync(),
    };
  } catch (error) {
    throw new StationError(
      `Cannot open ${path} (${reasonOf(error)}). Turn SPI on in raspi-config, and join the group spi.`,
    );
  }
}
