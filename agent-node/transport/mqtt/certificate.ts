import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext, type SecureContext } from "node:tls";
import { SettingsError } from "../../../schema/values/settings.ts";
import type { BridgeContext } from "../context.ts";
import type { BridgeSettings } from "../settings.ts";

const RELOAD_MS = 60_000;

type CertificateFiles = Pick<BridgeSettings, "MQTT_TLS_CERT_FILE" | "MQTT_TLS_KEY_FILE">;

/** Undefined when neither file is set. Throws a `SettingsError` that names the file at fault. */
export function readCertificate(files: CertificateFiles): SecureContext | undefined {
  if (!files.MQTT_TLS_CERT_FILE && !files.MQTT_TLS_KEY_FILE) {
    return undefined;
  }
  const cert = readPem(files, "MQTT_TLS_CERT_FILE", (pem) => new X509Certificate(pem));
  const key = readPem(files, "MQTT_TLS_KEY_FILE", createPrivateKey);
  if (!cert.parsed.checkPrivateKey(key.parsed)) {
    throw new SettingsError(
      "Bad setting MQTT_TLS_KEY_FILE: it is not the key of the first certificate in MQTT_TLS_CERT_FILE",
    );
  }
  return createSecureContext({ cert: cert.pem, key: key.pem });
}

/** Certificates are renewed in place every few weeks, and that must need no restart. */
export function renewingCertificate({
  settings,
  clock,
  log,
}: BridgeContext): () => SecureContext | undefined {
  let current = readCertificate(settings);
  let readAt = clock.elapsed();
  return () => {
    if (clock.elapsed() - readAt >= RELOAD_MS) {
      readAt = clock.elapsed();
      try {
        current = readCertificate(settings);
      } catch (error) {
        log.warn({ cause: String(error) }, "Keeping the last good MQTT certificate");
      }
    }
    return current;
  };
}

function readPem<Parsed>(
  files: CertificateFiles,
  name: keyof CertificateFiles,
  parse: (pem: string) => Parsed,
): { pem: string; parsed: Parsed } {
  const path = files[name];
  if (!path) {
    throw new SettingsError(`Bad setting ${name}: must be set, as TLS needs both files`);
  }
  try {
    const pem = readFileSync(path, "utf8");
    return { pem, parsed: parse(pem) };
  } catch (error) {
    const wanted = name === "MQTT_TLS_KEY_FILE" ? "an unencrypted PEM key" : "a PEM certificate";
    const unreadable = error instanceof Error && "syscall" in error && "code" in error;
    const problem = unreadable ? `cannot be read (${error.code})` : `is not ${wanted}`;
    throw new SettingsError(`Bad setting ${name}: ${path} ${problem}`);
  }
}
