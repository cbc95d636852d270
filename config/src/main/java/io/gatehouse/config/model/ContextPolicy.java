package io.gatehouse.config.model;

import io.gatehouse.config.declaration.Settings;
import java.util.Optional;

/** What a context decides before any filter runs. */
public record ContextPolicy(
        MethodSet methods,
        PlainHttp plainHttp,
        Optional<String> secureUrl,
        boolean trailingSlashRedirect,
        Optional<String> entryUri,
        Spelling spelling,
        boolean rejectIfMaxThreads) {

    /** What becomes of a request that did not come over TLS. */
    public enum PlainHttp {
        ALLOW,
        DENY,
        REDIRECT
    }

    /** How much the spelling of a path matters: caseSensitiveMapping. */
    public enum Spelling {
        /** Not set. Letter case matters, but a filter that guards a path guards its other spellings too. */
        GUARDED,
        /** Set to true. */
        EXACT,
        /** Set to false. As {@link #GUARDED}, and letter case matters to no mapping. */
        CASE_BLIND;

        public static Spelling of(Optional<Boolean> caseSensitive) {
            return caseSensitive.map(set -> set ? EXACT : CASE_BLIND).orElse(GUARDED);
        }
    }

    /** For a web.xml without a navajo.xml. */
    public static ContextPolicy simple(Settings parameters) {
        return new ContextPolicy(
                parameters.find(WebApp.METHODS).orElseGet(() -> MethodSet.parse(MethodSet.USUAL)),
                PlainHttp.ALLOW,
                Optional.empty(),
                false,
                Optional.empty(),
                Spelling.of(parameters.find(WebApp.CASE_SENSITIVE)),
                false);
    }

    public boolean caseSensitive() {
        return spelling != Spelling.CASE_BLIND;
    }
}
