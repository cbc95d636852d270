package io.gatehouse.keybox.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;

/** A revocation list as a change to its issuer's entry in an LDAP directory (RFC 2849). */
public final class Ldif {
    private static final String ATTRIBUTE = "certificateRevocationList;binary";

    private Ldif() {}

    public static String replacing(X500Principal issuer, byte[] list) {
        String name = issuer.getName();
        Base64.Encoder base64 = Base64.getEncoder();
        return Stream.of(
                        "version: 1",
                        name.matches("[ -~]*[!-~]")
                                ? "dn: " + name
                                : "dn:: " + base64.encodeToString(name.getBytes(UTF_8)),
                        "changetype: modify",
                        "replace: " + ATTRIBUTE,
                        ATTRIBUTE + ":: " + base64.encodeToString(list),
                        "-")
                .map(line -> line.replaceAll("(.{75})(?=.)", "$1\n ") + "\n")
                .collect(Collectors.joining());
    }
}
