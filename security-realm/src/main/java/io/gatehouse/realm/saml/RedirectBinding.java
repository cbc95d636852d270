package io.gatehouse.realm.saml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.realm.provider.RejectedException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Messages in a URL's query: deflated, and signed as the bytes of that query. */
final class RedirectBinding {
    private static final String ALGORITHMS = "http://www.w3.org/2001/04/xmldsig-more#";
    private static final Pattern METHOD = Pattern.compile(Pattern.quote(ALGORITHMS) + "(rsa|ecdsa)-sha(256|384|512)");

    private RedirectBinding() {}

    /** {@code field} is SAMLRequest or SAMLResponse. */
    static String url(String endpoint, String field, String xml, String relayState, Optional<SamlSettings.Key> key) {
        String query = field + "=" + encoded(deflated(xml))
                + (relayState.isEmpty() ? "" : "&RelayState=" + URLEncoder.encode(relayState, UTF_8));
        return endpoint
                + (endpoint.contains("?") ? "&" : "?")
                + key.map(own -> signed(query, own.key())).orElse(query);
    }

    private static String signed(String query, PrivateKey key) {
        boolean rsa = key.getAlgorithm().equals("RSA");
        String covered =
                query + "&SigAlg=" + URLEncoder.encode(ALGORITHMS + (rsa ? "rsa" : "ecdsa") + "-sha256", UTF_8);
        try {
            Signature signer = Signature.getInstance(rsa ? "SHA256withRSA" : "SHA256withECDSA");
            signer.initSign(key);
            signer.update(covered.getBytes(UTF_8));
            return covered + "&Signature=" + encoded(signer.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The fields of a query or a form, with their values as they came. */
    static Map<String, String> rawFields(String query) {
        Map<String, String> fields = new HashMap<>();
        for (String field : query.split("&", 50)) {
            String[] pair = field.split("=", 2);
            if (pair.length == 2 && fields.put(pair[0], pair[1]) != null) {
                throw new RejectedException("The message has a field twice.");
            }
        }
        return fields;
    }

    static String value(Map<String, String> raw, String name) {
        try {
            return URLDecoder.decode(raw.getOrDefault(name, ""), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new RejectedException(name + " is badly encoded.");
        }
    }

    static boolean isSigned(Map<String, String> raw, List<PublicKey> keys) {
        Matcher method = METHOD.matcher(value(raw, "SigAlg"));
        if (!method.matches()) {
            return false;
        }
        byte[] covered = Stream.of("SAMLRequest", "RelayState", "SigAlg")
                .filter(raw::containsKey)
                .map(name -> name + "=" + raw.get(name))
                .collect(Collectors.joining("&"))
                .getBytes(ISO_8859_1);
        byte[] signature = SamlXml.decode(value(raw, "Signature"));
        // The standard leaves open how ECDSA's two numbers are written, and both ways are in use.
        return (method.group(1).equals("rsa") ? Stream.of("RSA") : Stream.of("ECDSA", "ECDSAinP1363Format"))
                .anyMatch(type -> keys.stream()
                        .anyMatch(key -> verifies("SHA" + method.group(2) + "with" + type, key, covered, signature)));
    }

    private static boolean verifies(String algorithm, PublicKey key, byte[] covered, byte[] signature) {
        try {
            Signature verifier = Signature.getInstance(algorithm);
            verifier.initVerify(key);
            verifier.update(covered);
            return verifier.verify(signature);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    static byte[] inflated(String base64) {
        Inflater inflater = new Inflater(true);
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(SamlXml.decode(base64)), inflater)) {
            byte[] xml = in.readNBytes(SamlXml.MAX_BYTES + 1);
            if (xml.length > SamlXml.MAX_BYTES) {
                throw SamlXml.tooLarge();
            }
            return xml;
        } catch (IOException e) {
            throw new RejectedException("The message is not deflated.");
        } finally {
            inflater.end();
        }
    }

    private static byte[] deflated(String xml) {
        Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
        try (InputStream in = new DeflaterInputStream(new ByteArrayInputStream(xml.getBytes(UTF_8)), deflater)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            deflater.end();
        }
    }

    private static String encoded(byte[] bytes) {
        return URLEncoder.encode(Base64.getEncoder().encodeToString(bytes), UTF_8);
    }
}
