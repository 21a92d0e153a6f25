// Modules for which the SDK has no typings.

declare module "ssl/cert" {
  export default class CertificateManager {
    verify: (this: CertificateManager, chain: Uint8Array[], options: object) => boolean;
    _verify: (this: CertificateManager, key: object, certificate: object) => boolean;
  }
}

declare module "x509" {
  const X509: {
    decode(certificate: Uint8Array): { tbs: Uint8Array };
    decodeTBS(tbs: Uint8Array): { validity: { from: number; to: number } };
    decodeExtension(certificate: Uint8Array, oid: number[]): ArrayBuffer | Uint8Array | undefined;
  };
  export default X509;
}
