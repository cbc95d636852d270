package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.http.parameters.Field;
import io.gatehouse.keybox.Secrets;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What one form of the application may send: to where, which fields, and for its hidden fields which values. It holds
 * a digest of each, and travels encrypted in a hidden field of its own.
 */
final class FormSeal {
    private static final int DIGEST = 12;
    private static final int MAX_ENTRIES = 3000;

    private final Set<ByteBuffer> digests = new LinkedHashSet<>();

    static FormSeal read(byte[] bytes) {
        FormSeal seal = new FormSeal();
        for (int at = 0; at < bytes.length; at += DIGEST) {
            seal.digests.add(ByteBuffer.wrap(bytes, at, DIGEST));
        }
        return seal;
    }

    byte[] bytes() {
        ByteBuffer all = ByteBuffer.allocate(digests.size() * DIGEST);
        digests.forEach(digest -> all.put(digest.duplicate()));
        return all.array();
    }

    static String action(String path, List<String> pairs, LinkPolicy policy) {
        return LinkSyntax.withQuery(
                path, pairs.stream().filter(policy::protects).toList());
    }

    void allowAction(String action) {
        add(digest("action " + action));
    }

    void allowAnyValue(String name) {
        add(digest("name " + name));
    }

    void allowValue(String name, String value) {
        add(valueDigest(name, value));
    }

    boolean leadsTo(String action) {
        return digests.contains(digest("action " + action));
    }

    boolean allows(Field field) {
        return digests.contains(digest("name " + field.name()))
                || digests.contains(valueDigest(field.name(), field.value()));
    }

    private void add(ByteBuffer digest) {
        if (digests.size() < MAX_ENTRIES) {
            digests.add(digest);
        }
    }

    /** A browser sends every kind of line end as CRLF. */
    private static ByteBuffer valueDigest(String name, String value) {
        return digest("value " + name.length() + " " + name
                + value.replace("\r\n", "\n").replace('\r', '\n'));
    }

    private static ByteBuffer digest(String text) {
        return ByteBuffer.wrap(Secrets.sha256(text), 0, DIGEST);
    }
}
