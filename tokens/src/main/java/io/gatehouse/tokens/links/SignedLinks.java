package io.gatehouse.tokens.links;

import io.gatehouse.tokens.PublicApi;
import org.jspecify.annotations.Nullable;

/** Readable links that cannot be altered. Safe for use by several threads. */
@PublicApi
public final class SignedLinks {
    private static final String PARAMETER = "signature=";

    private final LinkCipher cipher;

    public SignedLinks(LinkKeys keys) {
        cipher = keys.cipher("signed link");
    }

    /**
     * Adds a {@code signature} parameter. A fragment is kept, and is not signed.
     *
     * @param link a path from the root with its query, percent-encoded as a browser will send it
     */
    public String sign(String link) {
        if (!link.matches("/(?!/)[!-~&&[^\"<>\\\\']]*")) {
            throw new IllegalArgumentException("A link to sign starts with one slash and is percent-encoded.");
        }
        int hash = link.indexOf('#');
        String signed = hash < 0 ? link : link.substring(0, hash);
        String start = signed + (signed.contains("?") ? "&" : "?") + PARAMETER;
        return start + cipher.sign(start) + link.substring(signed.length());
    }

    /** Takes what {@code getRequestURI()} and {@code getQueryString()} give. */
    public boolean verify(String path, @Nullable String query) {
        int end = query == null ? 0 : query.lastIndexOf('=') + 1;
        return query != null && cipher.verifies(query.substring(end), path + "?" + query.substring(0, end));
    }
}
