import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { scratchFolder } from "./tools.js";

/** Identities for a TLS server on loopback: one that `authority` (DER) vouches for, and three that it does not. */
export function testCertificates() {
  const folder = scratchFolder();
  const openssl = (args) => execFileSync("openssl", args.split(" "), { cwd: folder, stdio: "pipe" });
  const read = (file) => fs.readFileSync(path.join(folder, file), "utf8");
  const issue = (name, issuer, host) =>
    openssl(
      `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem` +
        (issuer
          ? ` -CA ${issuer}.pem -CAkey ${issuer}.key -addext basicConstraints=CA:FALSE -addext subjectAltName=${host}`
          : ""),
    );
  const identity = (...chain) => ({
    key: read(`${chain[0]}.key`),
    cert: chain.map((name) => read(`${name}.pem`)).join(""),
  });
  issue("authority");
  issue("stranger");
  issue("good", "authority", "IP:127.0.0.1");
  issue("unknown", "stranger", "IP:127.0.0.1");
  issue("neighbour", "authority", "DNS:neighbour.test");
  issue("borrowed", "neighbour", "IP:127.0.0.1");
  return {
    authority: openssl("x509 -in authority.pem -outform der"),
    // The SDK looks for the host's name only in a chain of two or more.
    good: identity("good", "authority"),
    bad: [
      identity("unknown", "stranger"),
      identity("unknown", "authority"),
      identity("borrowed", "neighbour", "authority"),
    ],
  };
}
