package io.gatehouse.config.model;

import java.util.Optional;

/** What a context decides before any filter runs. */
public record ContextPolicy(
        MethodSet methods,
        PlainHttp plainHttp,
        Optional<String> secureUrl,
        boolean trailingSlashRedirect,
        Optional<String> entryUri,
        boolean caseSensitive,
        boolean rejectIfMaxThreads) {

    /** What becomes of a request that did not come over TLS. */
    public enum PlainHttp {
        ALLOW,
        DENY,
        REDIRECT
    }

    /** For a web.xml without a navajo.xml. */
    public static final ContextPolicy SIMPLE = new ContextPolicy(
            MethodSet.parse(MethodSet.USUAL), PlainHttp.ALLOW, Optional.empty(), false, Optional.empty(), true, false);
}
