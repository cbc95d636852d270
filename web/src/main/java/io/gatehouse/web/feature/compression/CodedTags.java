package io.gatehouse.web.feature.compression;

import io.gatehouse.http.Headers;
import java.util.Optional;

/** A compressed body is another representation, so its entity tag gets a suffix. The back end never sees one. */
final class CodedTags {
    private CodedTags() {}

    private static String ending(Coding coding) {
        return "~" + coding.token() + "\"";
    }

    /** A tag without its quotes is not valid and cannot be marked, so it goes. */
    static Optional<String> marked(String tag, Coding coding) {
        return tag.length() > 1 && tag.endsWith("\"")
                ? Optional.of(tag.substring(0, tag.length() - 1) + ending(coding))
                : Optional.empty();
    }

    /**
     * A copy in another coding than the {@code chosen} one must not be confirmed. If-Range keeps its suffix and so
     * fails: ranges are of the plain body.
     */
    static void unmark(Headers request, Optional<Coding> chosen) {
        chosen.ifPresent(coding -> unmark(request, "If-None-Match", coding));
        for (Coding coding : Coding.values()) {
            unmark(request, "If-Match", coding);
            unmark(request, "If", coding);
        }
    }

    private static void unmark(Headers request, String header, Coding coding) {
        request.rewrite(header, tags -> Optional.of(tags.replace(ending(coding), "\"")));
    }

    /** The tag for a 304: marked if that is how the client {@code offered} it. */
    static String confirmed(String tag, Coding coding, String offered) {
        return marked(tag, coding)
                .filter(own -> offered.contains(own.startsWith("W/") ? own.substring(2) : own))
                .orElse(tag);
    }
}
