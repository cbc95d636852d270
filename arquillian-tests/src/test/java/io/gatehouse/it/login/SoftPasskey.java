package io.gatehouse.it.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.it.support.Message;
import io.gatehouse.testing.TestIdentity;
import java.net.URI;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.interfaces.ECPublicKey;
import java.util.Base64;
import java.util.HexFormat;
import java.util.UUID;

/** An authenticator that does what no browser would. Its counter is always 0. */
final class SoftPasskey {
    static final int PRESENT = 1;
    static final int VERIFIED = 5;
    static final int BACKED_UP = 0x1d;

    private final TestIdentity key = TestIdentity.authority("passkey", "EC");
    private final byte[] id = UUID.randomUUID().toString().getBytes(UTF_8);

    /** The form's field, for the options on this page. */
    String answer(Message page, String origin, int flags) throws GeneralSecurityException {
        boolean creates = page.find("data-passkey=\"([^\"]*)").contains("pubKeyCredParams");
        byte[] client = "{\"type\":\"webauthn.%s\",\"challenge\":\"%s\",\"origin\":\"%s\"}"
                .formatted(creates ? "create" : "get", page.find("challenge&quot;:&quot;([\\w-]+)"), origin)
                .getBytes(UTF_8);
        String data = hex(sha256(URI.create(origin).getHost().getBytes(UTF_8)))
                + "%02x00000000".formatted(flags | (creates ? 0x40 : 0));
        String response = creates
                ? "\"attestationObject\":\"" + text(attestation(data))
                : "\"authenticatorData\":\"%s\",\"signature\":\"%s"
                        .formatted(text(bytes(data)), text(sign(data + hex(sha256(client)))));
        return "isiwebpasskey="
                + URLEncoder.encode(
                        "{\"id\":\"%1$s\",\"rawId\":\"%1$s\",\"type\":\"public-key\",\"clientExtensionResults\":{},\"response\":{\"clientDataJSON\":\"%2$s\",%3$s\"}}"
                                .formatted(text(id), text(client), response),
                        UTF_8);
    }

    /** In CBOR: the format none, and the key for ES256. */
    private byte[] attestation(String data) {
        ECPublicKey own = (ECPublicKey) key.certificate().getPublicKey();
        String whole = data
                + "00".repeat(16)
                + "%04x%sa5010203262001215820%064x225820%064x"
                        .formatted(
                                id.length,
                                hex(id),
                                own.getW().getAffineX(),
                                own.getW().getAffineY());
        return bytes("a363666d74646e6f6e656761747453746d74a068617574684461746158%02x%s"
                .formatted(whole.length() / 2, whole));
    }

    private byte[] sign(String hex) throws GeneralSecurityException {
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(key.key());
        signature.update(bytes(hex));
        return signature.sign();
    }

    private static byte[] sha256(byte[] bytes) throws GeneralSecurityException {
        return MessageDigest.getInstance("SHA-256").digest(bytes);
    }

    private static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex);
    }

    private static String text(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
