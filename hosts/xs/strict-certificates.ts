// SDK 8.2.3 steps over a certificate whose signature or dates are wrong, and lets any certificate
// sign another. So it accepts a forged certificate that is sent ahead of a real authority's.
// Loading this module closes both gaps.
import CertificateManager from "ssl/cert";
import X509 from "x509";

const { prototype } = CertificateManager;
const { verify, _verify: verifySignature } = prototype;

function isAuthority(certificate: Uint8Array): boolean {
  const basicConstraints = X509.decodeExtension(certificate, [2, 5, 29, 19]);
  // A DER sequence that starts with the boolean TRUE.
  return (
    basicConstraints !== undefined && new Uint8Array(basicConstraints).subarray(2, 5).join() === "1,1,255"
  );
}

function isCurrent(certificate: Uint8Array): boolean {
  const { from, to } = X509.decodeTBS(X509.decode(certificate).tbs).validity;
  return from < Date.now() && Date.now() < to;
}

prototype._verify = function (key, certificate) {
  if (verifySignature.call(this, key, certificate)) return true;
  throw new Error("a certificate's signature is wrong");
};

prototype.verify = function (chain, options) {
  return (
    chain.slice(1).every(isAuthority) &&
    chain.slice(0, -1).every(isCurrent) &&
    verify.call(this, chain, options)
  );
};
