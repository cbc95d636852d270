package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;
import io.gatehouse.keybox.Secrets;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** Which requests a response is for. Their values are kept as a hash, since they may be cookies or passwords. */
record Variant(List<String> names, String digest) {
    private static final Set<String> WITHOUT_CASE_OR_SPACE =
            Set.of("accept-encoding", "accept-language", "accept-charset");

    /** A compressed response depends on Accept-Encoding even if the back end forgets to say so. */
    static List<String> namesOf(Headers response) {
        Set<String> names = new TreeSet<>(response.tokens("Vary"));
        if (response.has("Content-Encoding")) {
            names.add("accept-encoding");
        }
        return List.copyOf(names);
    }

    static Variant of(List<String> names, Headers request) {
        if (names.isEmpty()) {
            return new Variant(names, "");
        }
        StringBuilder values = new StringBuilder();
        for (String name : names) {
            String value = request.joined(name);
            if (value != null) {
                values.append('=')
                        .append(
                                WITHOUT_CASE_OR_SPACE.contains(name)
                                        ? value.replace(" ", "").toLowerCase(Locale.ROOT)
                                        : value);
            }
            values.append('\n');
        }
        return new Variant(names, Secrets.text(Secrets.sha256(values.toString())));
    }
}
